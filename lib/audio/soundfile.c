#include "audio/soundfile.h"

#include "base/encoding.h"
#include "base/utf8.h"
#include "cli/error.h"

#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * libsndfile cannot read FLAC from a pipe, nor a pipe from which some bytes were already read. A
 * pipe is therefore presented as a huge file, in which a long seek to an index or a trailer fails.
 */
static const sf_count_t PIPE_LENGTH = (sf_count_t)1 << 60, MAX_PIPE_SKIP = 2 << 20;

enum { MAX_TRIES = 100 };

struct soundfile {
    struct byte_stream *stream;
    int64_t blank_size_at;
    SNDFILE *handle;
    SF_INFO info;
    sf_count_t frames_read;
    bool as_pipe;
    bool seek_failed;         /* the last seek failed, so there is nothing to read */
    bool accepts_short_reads; /* the decoder asks again after a short read, and so need not wait */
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
    return file->seek_failed ? get_length(context) : file->stream->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context)
{
    struct soundfile *file = context;
    struct byte_stream *stream = file->stream;
    if (whence == SEEK_END && file->as_pipe)
        return -1;
    sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(file) : stream->size;
    sf_count_t to = from + CLAMP(offset, -PIPE_LENGTH, PIPE_LENGTH);
    file->seek_failed = (stream->size < 0 && to > stream->position + MAX_PIPE_SKIP) ||
                        !byte_stream_seek(stream, to);
    return file->seek_failed ? -1 : to;
}

/* libsndfile trusts a data size of 0, but reads to the end if the size is 0xFFFFFFFF. */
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
    while (done < wanted && !file->seek_failed) {
        size_t count =
            byte_stream_read(file->stream, (char *)bytes + done, (size_t)(wanted - done));
        done += (sf_count_t)count;
        if (count == 0 || file->accepts_short_reads)
            break;
    }
    fill_blank_size(file, bytes, done);
    return done;
}

static bool starts_with_text(struct byte_stream *stream)
{
    enum { SAMPLE_SIZE = 128 };
    const uint8_t *bytes = NULL;
    size_t length = byte_stream_seek(stream, 0) ? byte_stream_peek(stream, SAMPLE_SIZE, &bytes) : 0;
    struct encoding encoding = {0};
    struct buffer text = {0};
    encoding_feed(&encoding, (const char *)bytes, MIN(length, SAMPLE_SIZE), &text);
    encoding_finish(&encoding, &text);
    /* The last character may be cut. */
    const char *at = buffer_text(&text), *end = at + text.length;
    bool is_text = text.length > 0;
    while (is_text && end - at > (length == SAMPLE_SIZE ? UTF8_MAX : 0)) {
        uint32_t character = utf8_next(&at);
        is_text = character == '\t' || character == '\r' || character == '\n' ||
                  (character != UTF8_INVALID && !utf8_is_control(character));
    }
    buffer_free(&text);
    return is_text;
}

/* libsndfile's own messages mislead: for example, it says that a bad MP3 "does not exist". */
static _Noreturn void refuse(struct byte_stream *stream)
{
    if (starts_with_text(stream))
        cli_fail("%s: text, not a recording", stream->name);
    cli_fail("%s: %s; raw samples need --raw and --rate", stream->name,
             sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT
                 ? "not a recording in a known format, such as WAV, FLAC, Ogg or MP3"
                 : "the header is damaged, or names an unknown sample format");
}

static bool is_format(const struct soundfile *file, int type)
{
    return (file->info.format & SF_FORMAT_TYPEMASK) == type;
}

/* The other formats calculate their length from the file size, which a pipe lacks. */
static bool has_length(const struct soundfile *file)
{
    return file->info.frames < SF_COUNT_MAX &&
           (!file->as_pipe || is_format(file, SF_FORMAT_FLAC) || is_format(file, SF_FORMAT_MPEG));
}

static void open_handle(struct soundfile *file, bool as_pipe)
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
    open_handle(file, stream->size < 0);
    if (is_format(file, SF_FORMAT_MPEG) && !file->as_pipe) {
        /* Otherwise the length is guessed from the first frame, and reading stops at the guess. */
        sf_close(file->handle);
        open_handle(file, true);
    }
    file->accepts_short_reads = is_format(file, SF_FORMAT_FLAC) || is_format(file, SF_FORMAT_OGG);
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
    enum { MAX_TAG_SIZE = 1024 };
    const char *name = file->stream->name;
    double seconds = (double)file->frames_read / file->info.samplerate;
    bool compressed = file->accepts_short_reads || is_format(file, SF_FORMAT_MPEG);
    if (file->accepts_short_reads && has_length(file) && file->frames_read < file->info.frames)
        cli_error("%s: cut short or damaged: only %.1f s of %.1f s could be read", name, seconds,
                  (double)file->info.frames / file->info.samplerate);
    else if (compressed && has_more(file, MAX_TAG_SIZE))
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
    /* The MP3 decoder resynchronises after damage if it is called again. */
    for (int tries = 0; tries < MAX_TRIES; tries++) {
        int64_t position = file->stream->position;
        sf_count_t count = sf_readf_float(file->handle, frames, wanted);
        bool failed = sf_error(file->handle) != SF_ERR_NO_ERROR;
        /* An MP3 stream may stop anywhere. */
        file->damaged |= failed && (!is_format(file, SF_FORMAT_MPEG) || has_more(file, 1));
        if (count > 0) {
            file->frames_read += count;
            return (size_t)count;
        }
        if (!failed)
            break;
        if (file->stream->position > position)
            tries = 0;
    }
    report_end(file);
    return 0;
}
