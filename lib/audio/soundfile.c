#include "audio/soundfile.h"

#include "base/encoding.h"
#include "base/utf8.h"
#include "cli/error.h"

#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * libsndfile cannot read FLAC from a pipe, nor a pipe whose opening we have looked at. So a pipe
 * is shown to it as a vast file, in which seeking far ahead for an index or a trailer fails.
 */
static const sf_count_t PIPE_LENGTH = (sf_count_t)1 << 60, FARTHEST_SKIP = 2 << 20;

enum { MAX_TRIES = 100 };

struct soundfile {
    struct byte_stream *stream;
    int64_t blank_size_at;
    SNDFILE *handle;
    SF_INFO info;
    sf_count_t frames_read;
    bool as_pipe;
    bool astray;      /* the last seek failed, so there is nothing to read */
    bool takes_short; /* the decoder asks again after a short read, and so need not wait */
    bool damaged;
};

static sf_count_t get_length(void *context)
{
    const struct soundfile *file = context;
    return file->as_pipe ? PIPE_LENGTH : file->stream->size;
}

static sf_count_t tell(void *context)
{
    const struct soundfile *file = context;
    return file->astray ? get_length(context) : file->stream->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context)
{
    struct soundfile *file = context;
    struct byte_stream *stream = file->stream;
    if (whence == SEEK_END && file->as_pipe)
        return -1;
    sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(file) : stream->size;
    sf_count_t to = from + CLAMP(offset, -PIPE_LENGTH, PIPE_LENGTH);
    file->astray = (stream->size < 0 && to > stream->position + FARTHEST_SKIP) ||
                   !byte_stream_seek(stream, to);
    return file->astray ? -1 : to;
}

/* libsndfile believes a size of 0, but takes the largest for the rest of the file. */
static void fill_blank_size(const struct soundfile *file, uint8_t *bytes, sf_count_t count)
{
    int64_t first = file->blank_size_at - (file->stream->position - count);
    for (int64_t at = MAX(first, 0); file->blank_size_at && at < MIN(first + 4, count); at++)
        bytes[at] = 0xFF;
}

static sf_count_t read_bytes(void *bytes, sf_count_t wanted, void *context)
{
    struct soundfile *file = context;
    sf_count_t done = 0;
    while (done < wanted && !file->astray) {
        size_t count =
            byte_stream_read(file->stream, (char *)bytes + done, (size_t)(wanted - done));
        done += (sf_count_t)count;
        if (count == 0 || file->takes_short)
            break;
    }
    fill_blank_size(file, bytes, done);
    return done;
}

static bool opens_with_text(struct byte_stream *stream)
{
    enum { LOOKED_AT = 128 };
    const uint8_t *bytes = NULL;
    size_t length = byte_stream_seek(stream, 0) ? byte_stream_peek(stream, LOOKED_AT, &bytes) : 0;
    struct encoding encoding = {0};
    struct buffer text = {0};
    encoding_feed(&encoding, (const char *)bytes, MIN(length, LOOKED_AT), &text);
    encoding_finish(&encoding, &text);
    /* The last character may be cut. */
    const char *at = buffer_text(&text), *end = at + text.length;
    bool is_text = text.length > 0;
    while (is_text && end - at > (length == LOOKED_AT ? UTF8_MAX : 0)) {
        uint32_t character = utf8_next(&at);
        is_text = character == '\t' || character == '\r' || character == '\n' ||
                  (character != UTF8_INVALID && !utf8_is_control(character));
    }
    buffer_free(&text);
    return is_text;
}

/* libsndfile's own words would mislead: a bad MP3, for one, "does not exist". */
static _Noreturn void refuse(struct byte_stream *stream)
{
    if (opens_with_text(stream))
        cli_fail("%s: text, not a recording", stream->name);
    cli_fail("%s: %s; bare samples need --raw and --rate", stream->name,
             sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT
                 ? "not a recording in a known format, such as WAV, FLAC, Ogg or MP3"
                 : "the header is damaged, or names an unknown kind of samples");
}

static bool is(const struct soundfile *file, int type)
{
    return (file->info.format & SF_FORMAT_TYPEMASK) == type;
}

/* Other formats work their length out from that of the file. */
static bool has_length(const struct soundfile *file)
{
    return file->info.frames < SF_COUNT_MAX &&
           (!file->as_pipe || is(file, SF_FORMAT_FLAC) || is(file, SF_FORMAT_MPEG));
}

static void start(struct soundfile *file, bool as_pipe)
{
    SF_VIRTUAL_IO calls = {
        .get_filelen = get_length, .seek = seek, .read = read_bytes, .tell = tell};
    *file = (struct soundfile){
        .stream = file->stream, .blank_size_at = file->blank_size_at, .as_pipe = as_pipe};
    byte_stream_seek(file->stream, 0);
    file->handle = sf_open_virtual(&calls, SFM_READ, &file->info, file);
    if (!file->handle)
        refuse(file->stream);
}

struct soundfile *soundfile_open(struct byte_stream *stream, int64_t blank_size_at,
                                 struct audio_info *info)
{
    struct soundfile *file = cli_allocated(calloc(1, sizeof *file));
    file->stream = stream;
    file->blank_size_at = blank_size_at;
    start(file, stream->size < 0);
    if (is(file, SF_FORMAT_MPEG) && !file->as_pipe) {
        /* Else the length is guessed from the first frame, and reading stops at the guess. */
        sf_close(file->handle);
        start(file, true);
    }
    file->takes_short = is(file, SF_FORMAT_FLAC) || is(file, SF_FORMAT_OGG);
    info->rate = file->info.samplerate;
    info->channels = file->info.channels;
    if (has_length(file))
        info->length_s = (double)file->info.frames / info->rate;
    return file;
}

void soundfile_close(struct soundfile *file)
{
    if (file)
        sf_close(file->handle);
    free(file);
}

static bool has_more(const struct soundfile *file, size_t count)
{
    const uint8_t *bytes;
    return byte_stream_peek(file->stream, count, &bytes) == count;
}

static void report_end(const struct soundfile *file)
{
    enum { LONGEST_TAG = 1024 };
    const char *name = file->stream->name;
    double seconds = (double)file->frames_read / file->info.samplerate;
    bool compressed = file->takes_short || is(file, SF_FORMAT_MPEG);
    if (file->takes_short && has_length(file) && file->frames_read < file->info.frames)
        cli_error("%s: cut short or damaged: only %.1f s of %.1f s could be read", name, seconds,
                  (double)file->info.frames / file->info.samplerate);
    else if (compressed && has_more(file, LONGEST_TAG))
        cli_error("%s: what follows the first %.1f s is damaged or another recording, and is not "
                  "read",
                  name, seconds);
    else if (file->damaged && file->frames_read < file->info.frames)
        cli_error("%s: cut short or damaged: %.1f s could be read", name, seconds);
}

size_t soundfile_read(struct soundfile *file, float *frames, size_t most)
{
    /* libsndfile waits until it has all that was asked for. */
    sf_count_t wanted = MIN((sf_count_t)most, file->info.samplerate / 10);
    /* The MP3 decoder finds its feet again after damage, if it is asked again. */
    for (int tries_here = 0; tries_here < MAX_TRIES; tries_here++) {
        int64_t position = file->stream->position;
        sf_count_t count = sf_readf_float(file->handle, frames, wanted);
        bool stumbled = sf_error(file->handle) != SF_ERR_NO_ERROR;
        /* An MP3 stream may stop anywhere. */
        file->damaged |= stumbled && (!is(file, SF_FORMAT_MPEG) || has_more(file, 1));
        if (count > 0) {
            file->frames_read += count;
            return (size_t)count;
        }
        if (!stumbled)
            break;
        if (file->stream->position > position)
            tries_here = 0;
    }
    report_end(file);
    return 0;
}
