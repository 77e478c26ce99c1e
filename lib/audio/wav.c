#include "audio/wav.h"

#include "base/little_endian.h"
#include "cli/error.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { RIFF_HEADER = 12, CHUNK_HEADER = 8, MAX_CHUNK_READ = 8192 };
enum { INTEGERS = 1, FLOATS = 3, EXTENSIBLE = 0xFFFE }; /* format tags */
enum { PLAIN_SIZE = 16, SUBFORMAT_AT = 24 };            /* of the fmt chunk */

/* Programs that cannot know the size write 0, or a little under 2 or 4 GB. */
static const int64_t MIN_STREAMING_SIZE = 0x7FFF0000, ENDLESS = INT64_MAX;

static bool has_id(const uint8_t *bytes, const char *id)
{
    return memcmp(bytes, id, strlen(id)) == 0;
}

static bool read_riff_header(struct wav *wav)
{
    const uint8_t *bytes;
    struct byte_stream *stream = wav->stream;
    if (byte_stream_peek(stream, RIFF_HEADER, &bytes) < RIFF_HEADER || !has_id(bytes + 8, "WAVE") ||
        !(has_id(bytes, "RIFF") || has_id(bytes, "RF64") || has_id(bytes, "BW64")))
        return false;
    wav->riff_end = stream->position + CHUNK_HEADER + (int64_t)little_endian(bytes + 4, 4);
    wav->long_size = -1;
    return byte_stream_seek(stream, stream->position + RIFF_HEADER);
}

/* False if the samples are compressed. */
static bool read_format(const uint8_t *body, size_t length, struct wav_format *format)
{
    static const struct {
        uint64_t tag, width;
        enum pcm_format pcm;
    } kinds[] = {{INTEGERS, 1, PCM_U8},  {INTEGERS, 2, PCM_S16}, {INTEGERS, 3, PCM_S24},
                 {INTEGERS, 4, PCM_S32}, {FLOATS, 4, PCM_F32},   {FLOATS, 8, PCM_F64}};
    if (length < PLAIN_SIZE)
        return false;
    uint64_t tag = little_endian(body, 2), width = (little_endian(body + 14, 2) + 7) / 8;
    if (tag == EXTENSIBLE && length >= SUBFORMAT_AT + 2)
        tag = little_endian(body + SUBFORMAT_AT, 2);
    uint64_t channels = little_endian(body + 2, 2);
    /* Only the size of a frame shows that arecord's S24_LE has four bytes to a sample. */
    bool padded = width == 3 && little_endian(body + 12, 2) == 4 * channels;
    for (size_t i = 0; i < COUNT(kinds); i++)
        if (kinds[i].tag == tag && kinds[i].width == width) {
            *format = (struct wav_format){padded ? PCM_S24_IN_32 : kinds[i].pcm, (int)channels,
                                          (double)little_endian(body + 4, 4)};
            return true;
        }
    return false;
}

static bool could_be_id(const uint8_t *bytes)
{
    for (int i = 0; i < 4; i++)
        if (!isalnum(bytes[i]) && (i == 0 || (bytes[i] != ' ' && bytes[i] != '_')))
            return false;
    return true;
}

/* Whether a chunk begins here. Samples may look like an ID, but rarely like a size too. */
static bool chunk_is_at(struct wav *wav, size_t ahead)
{
    static const char *const known[] = {"data", "kiwi", "LIST", "auxi", "id3 ", "RIFF", "RF64"};
    const uint8_t *bytes;
    if (byte_stream_peek(wav->stream, ahead + CHUNK_HEADER, &bytes) < ahead + CHUNK_HEADER)
        return false;
    bytes += ahead;
    for (size_t i = 0; i < COUNT(known); i++)
        if (has_id(bytes, known[i]))
            return true;
    int64_t size = (int64_t)little_endian(bytes + 4, 4);
    return could_be_id(bytes) && size < 1 << 24 &&
           wav->stream->position + CHUNK_HEADER + size <= wav->riff_end;
}

/* Not every writer pads a chunk of odd size, as it should. */
static void skip_pad(struct wav *wav)
{
    if (chunk_is_at(wav, 1) || !chunk_is_at(wav, 0))
        byte_stream_seek(wav->stream, wav->stream->position + 1);
}

static void enter_data(struct wav *wav, int64_t size)
{
    bool is_long = size == UINT32_MAX && wav->long_size >= 0;
    wav->remaining = is_long ? wav->long_size : size;
    wav->size_is_real = wav->remaining > 0 && (is_long || size < MIN_STREAMING_SIZE);
    wav->padded_end = wav->remaining % 2;
}

enum chunk { CHUNK_NONE, CHUNK_DATA, CHUNK_FORMAT, CHUNK_COMPRESSED, CHUNK_OTHER };

/* Stops at the first sample of a data chunk. Reads any other chunk, and moves past it. */
static enum chunk read_chunk(struct wav *wav, struct wav_format *format, struct metadata *metadata)
{
    struct byte_stream *stream = wav->stream;
    const uint8_t *bytes;
    if (byte_stream_peek(stream, CHUNK_HEADER, &bytes) < CHUNK_HEADER)
        return CHUNK_NONE;
    int64_t size = (int64_t)little_endian(bytes + 4, 4), body_at = stream->position + CHUNK_HEADER;
    if (has_id(bytes, "data")) {
        enter_data(wav, size);
        byte_stream_seek(stream, body_at);
        return CHUNK_DATA;
    }
    size_t wanted = CHUNK_HEADER + (size_t)MIN(size, MAX_CHUNK_READ);
    size_t length = byte_stream_peek(stream, wanted, &bytes) - CHUNK_HEADER;
    const uint8_t *body = bytes + CHUNK_HEADER;
    enum chunk kind = CHUNK_OTHER;
    if (CHUNK_HEADER + length < wanted)
        return CHUNK_NONE;
    if (has_id(bytes, "fmt "))
        kind = read_format(body, length, format) ? CHUNK_FORMAT : CHUNK_COMPRESSED;
    else if (has_id(bytes, "ds64") && length >= 16)
        wav->long_size = (int64_t)MIN(little_endian(body + 8, 8), (uint64_t)INT64_MAX / 2);
    else if (metadata)
        metadata_add_chunk(metadata, (const char *)bytes, body, length);
    byte_stream_seek(stream, body_at + size);
    if (size % 2)
        skip_pad(wav);
    return kind;
}

static int64_t expected_length(const struct wav *wav)
{
    const struct byte_stream *stream = wav->stream;
    if (stream->size < 0)
        return -1;
    int64_t rest = MAX(stream->size - stream->position, 0);
    bool only_chunks_follow =
        wav->size_is_real && wav->riff_end == stream->size && rest < 2 * wav->remaining;
    return only_chunks_follow ? MIN(wav->remaining, rest) : rest;
}

bool wav_open(struct wav *wav, struct byte_stream *stream, struct metadata *metadata)
{
    *wav = (struct wav){.stream = stream};
    if (!read_riff_header(wav))
        return false;
    bool has_format = false;
    for (enum chunk kind; (kind = read_chunk(wav, &wav->format, metadata)) != CHUNK_DATA;) {
        if (kind == CHUNK_NONE)
            cli_fail("%s: the WAV file ends before its samples begin", stream->name);
        has_format |= kind == CHUNK_FORMAT;
    }
    if (wav->remaining == 0)
        wav->blank_size_at = stream->position - 4;
    wav->length = expected_length(wav);
    return has_format;
}

static bool same_format(const struct wav_format *a, const struct wav_format *b)
{
    return a->pcm == b->pcm && a->channels == b->channels && a->rate == b->rate;
}

/* A data chunk may be followed by chunks, by another file, or by samples that its size omits. */
static bool find_more_samples(struct wav *wav)
{
    struct byte_stream *stream = wav->stream;
    const uint8_t *bytes;
    if (byte_stream_peek(stream, CHUNK_HEADER, &bytes) < CHUNK_HEADER)
        return false;
    if (wav->padded_end && chunk_is_at(wav, 1))
        byte_stream_seek(stream, stream->position + 1);
    for (struct wav_format format = wav->format; read_riff_header(wav) || chunk_is_at(wav, 0);) {
        enum chunk kind = read_chunk(wav, &format, NULL);
        if (kind == CHUNK_COMPRESSED || !same_format(&format, &wav->format)) {
            cli_error("%s: a recording in another format follows, and is not read", stream->name);
            return false;
        }
        if (kind == CHUNK_DATA || kind == CHUNK_NONE)
            return kind == CHUNK_DATA;
    }
    /* The rest is samples, or damage between chunks, which must not lose what follows it. */
    wav->remaining = ENDLESS;
    wav->size_is_real = false;
    return true;
}

size_t wav_read(struct wav *wav, void *bytes, size_t most)
{
    while (wav->remaining == 0)
        if (!find_more_samples(wav))
            return 0;
    size_t count = byte_stream_read(wav->stream, bytes, (size_t)MIN((int64_t)most, wav->remaining));
    wav->remaining -= (int64_t)count;
    if (count == 0 && wav->size_is_real)
        cli_note("%s: shorter than its header says", wav->stream->name);
    return count;
}

static void add_number(struct buffer *header, uint64_t value, int width)
{
    for (int i = 0; i < width; i++)
        buffer_add(header, &(uint8_t){(uint8_t)(value >> 8 * i)}, 1);
}

void wav_add_header(struct buffer *header, const struct wav_format *format, int64_t frames)
{
    enum { RIFF_OVERHEAD = WAV_STREAM_HEADER_SIZE - CHUNK_HEADER, DS64_SIZE = 28 };
    uint64_t rate = (uint64_t)llround(format->rate), width = pcm_sample_size(format->pcm);
    uint64_t frame_size = (uint64_t)format->channels * width;
    uint64_t size = frames < 0 ? UINT32_MAX : (uint64_t)frames * frame_size;
    bool fits = size + RIFF_OVERHEAD < UINT32_MAX, is_long = !fits && frames >= 0;
    buffer_add_text(header, is_long ? "RF64" : "RIFF");
    add_number(header, fits ? size + RIFF_OVERHEAD : UINT32_MAX, 4);
    buffer_add_text(header, "WAVE");
    if (is_long) {
        buffer_add_text(header, "ds64");
        add_number(header, DS64_SIZE, 4);
        add_number(header, size + RIFF_OVERHEAD + CHUNK_HEADER + DS64_SIZE, 8);
        add_number(header, size, 8);
        add_number(header, (uint64_t)frames, 8);
        add_number(header, 0, 4); /* no other chunk needs 64 bits */
    }
    buffer_add_text(header, "fmt ");
    add_number(header, PLAIN_SIZE, 4);
    add_number(header, pcm_is_float(format->pcm) ? FLOATS : INTEGERS, 2);
    add_number(header, (uint64_t)format->channels, 2);
    add_number(header, rate, 4);
    add_number(header, rate * frame_size, 4);
    add_number(header, frame_size, 2);
    add_number(header, 8 * width, 2);
    buffer_add_text(header, "data");
    add_number(header, fits ? size : UINT32_MAX, 4);
}

size_t wav_stream_frame_size(const char *header)
{
    return (size_t)little_endian((const uint8_t *)header + RIFF_HEADER + CHUNK_HEADER + 12, 2);
}
