#include "host/soundfile.h"

#include "host/cli.h"

#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * libsndfile cannot read FLAC from a pipe, nor a pipe whose opening we have looked at. So a pipe
 * is shown to it as a vast file, in which seeking far ahead for an index or a trailer fails.
 */
static const sf_count_t PIPE_LENGTH = (sf_count_t)1 << 60, FARTHEST_SKIP = 2 << 20;

struct soundfile {
    struct source *source;
    SNDFILE *handle;
    SF_INFO info;
    sf_count_t frames_read;
    bool astray;      /* the last seek failed, so there is nothing to read */
    bool takes_short; /* the decoder asks again after a short read, and so need not wait */
    bool damaged;
};

static sf_count_t get_length(void *context)
{
    const struct soundfile *file = context;
    return file->source->size < 0 ? PIPE_LENGTH : file->source->size;
}

static sf_count_t tell(void *context)
{
    const struct soundfile *file = context;
    return file->astray ? get_length(context) : file->source->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context)
{
    struct soundfile *file = context;
    struct source *source = file->source;
    if (whence == SEEK_END && source->size < 0)
        return -1;
    sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(file) : source->size;
    sf_count_t to = from + CLAMP(offset, -PIPE_LENGTH, PIPE_LENGTH);
    file->astray =
        (source->size < 0 && to > source->position + FARTHEST_SKIP) || !source_seek(source, to);
    return file->astray ? -1 : to;
}

static sf_count_t read_bytes(void *bytes, sf_count_t wanted, void *context)
{
    struct soundfile *file = context;
    sf_count_t done = 0;
    while (done < wanted && !file->astray) {
        size_t count = source_read(file->source, (char *)bytes + done, (size_t)(wanted - done));
        done += (sf_count_t)count;
        if (count == 0 || file->takes_short)
            break;
    }
    return done;
}

static bool opens_with_text(struct source *source)
{
    const uint8_t *bytes;
    size_t length = source_seek(source, 0) ? source_peek(source, 64, &bytes) : 0;
    for (size_t i = 0; i < length; i++)
        if (bytes[i] > '~' || (bytes[i] < ' ' && !memchr("\t\r\n", bytes[i], 3)))
            return false;
    return length > 0;
}

static _Noreturn void refuse(struct source *source)
{
    if (sf_error(NULL) != SF_ERR_UNRECOGNISED_FORMAT)
        cli_fail("%s: a damaged or unsupported recording: %s", source->name, sf_strerror(NULL));
    if (opens_with_text(source))
        cli_fail("%s: text, not a recording", source->name);
    cli_fail("%s: not a recording in a known format, such as WAV, FLAC, Ogg or MP3; "
             "bare samples need --raw and --rate",
             source->name);
}

static bool is_flac(const struct soundfile *file)
{
    return (file->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC;
}

static bool has_length(const struct soundfile *file)
{
    return file->info.frames < SF_COUNT_MAX && (file->source->size >= 0 || is_flac(file));
}

struct soundfile *soundfile_open(struct source *source, struct audio_info *info)
{
    struct soundfile *file = cli_allocated(calloc(1, sizeof *file));
    SF_VIRTUAL_IO calls = {
        .get_filelen = get_length, .seek = seek, .read = read_bytes, .tell = tell};
    file->source = source;
    source_seek(source, 0);
    file->handle = sf_open_virtual(&calls, SFM_READ, &file->info, file);
    if (!file->handle) {
        free(file);
        refuse(source);
    }
    file->takes_short = is_flac(file) || (file->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG;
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

static void report_end(const struct soundfile *file)
{
    double seconds = (double)file->frames_read / file->info.samplerate;
    if (is_flac(file) && has_length(file) && file->frames_read < file->info.frames)
        cli_error("%s: cut short or damaged: only %.1f s of %.1f s could be read",
                  file->source->name, seconds, (double)file->info.frames / file->info.samplerate);
    else if (file->damaged)
        cli_error("%s: cut short or damaged: %.1f s could be read", file->source->name, seconds);
}

size_t soundfile_read(struct soundfile *file, float *frames, size_t most)
{
    /* libsndfile waits until it has all that was asked for. */
    sf_count_t wanted = MIN((sf_count_t)most, file->info.samplerate / 10);
    sf_count_t count = sf_readf_float(file->handle, frames, wanted);
    file->damaged |= sf_error(file->handle) != SF_ERR_NO_ERROR;
    if (count <= 0) {
        report_end(file);
        return 0;
    }
    file->frames_read += count;
    return (size_t)count;
}
