#include "audio/ffmpeg.h"

#include "cli/error.h"
#include "cli/output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct container {
    size_t at;
    const char *magic, *demuxer, *name;
};

static const struct container containers[] = {
    {4, "ftyp", "mov", "m4a or MP4"},
    {0, "\x1A\x45\xDF\xA3", "matroska", "WebM or Matroska"},
    /* The four forms of an ADTS header. */
    {0, "\xFF\xF0", "aac", "AAC"},
    {0, "\xFF\xF1", "aac", "AAC"},
    {0, "\xFF\xF8", "aac", "AAC"},
    {0, "\xFF\xF9", "aac", "AAC"},
    {0, "#!AMR", "amr", "AMR"},
    {0, "\x30\x26\xB2\x75", "asf", "WMA"},
    {24, "aac ", "caf", "AAC in CAF"},
};

/* AAC, like MP3, may begin with an ID3 tag. Its size has 7 bits in each of four bytes. */
static size_t id3_size(struct byte_stream *stream)
{
    enum { HEADER = 10, MAX_SIZE = 2 << 20 };
    const uint8_t *bytes;
    size_t size = 0;
    if (byte_stream_peek(stream, HEADER, &bytes) < HEADER || memcmp(bytes, "ID3", 3) != 0)
        return 0;
    for (int i = HEADER - 4; i < HEADER; i++)
        size = size << 7 | (bytes[i] & 0x7F);
    return size < MAX_SIZE ? HEADER + size : 0;
}

const struct container *ffmpeg_detect(struct byte_stream *stream)
{
    size_t start = id3_size(stream);
    for (const struct container *kind = containers; kind < containers + COUNT(containers); kind++) {
        const uint8_t *bytes;
        size_t at = start + kind->at, length = strlen(kind->magic);
        if (byte_stream_peek(stream, at + length, &bytes) == at + length &&
            memcmp(bytes + at, kind->magic, length) == 0)
            return kind;
    }
    return NULL;
}

/* An m4a file has its index at the end, so ffmpeg cannot read it from a pipe. */
static FILE *copy_to_file(struct byte_stream *stream)
{
    char block[1 << 16];
    FILE *copy = tmpfile();
    bool copied = copy;
    byte_stream_release_start(stream);
    for (size_t count; copied && (count = byte_stream_read(stream, block, sizeof block));)
        copied = write_all(fileno(copy), block, count);
    if (!copied)
        cli_fail("%s: cannot make a temporary copy for ffmpeg: %s", stream->name, strerror(errno));
    return copy;
}

/*
 * ffmpeg never sees the name of the file, which it might take for an option or a URL. The demuxer
 * is given, so the file cannot be a playlist that leads ffmpeg to other files or to the network.
 */
static void add_command(struct pipeline *pipeline, const char *demuxer)
{
    const char *const words[] = {"-nostdin",
                                 "-loglevel",
                                 "error",
                                 "-protocol_whitelist",
                                 "file",
                                 "-f",
                                 demuxer,
                                 "-i",
                                 "file:/dev/stdin",
                                 "-map",
                                 "0:a:0",
                                 "-map_metadata",
                                 "-1",
                                 "-codec:a",
                                 "pcm_f32le",
                                 "-f",
                                 "wav",
                                 "pipe:1"};
    pipeline_add(pipeline, "ffmpeg");
    for (size_t i = 0; i < COUNT(words); i++)
        pipeline_argument(pipeline, "%s", words[i]);
}

void ffmpeg_start(struct ffmpeg *ffmpeg, const struct container *container,
                  struct byte_stream *stream)
{
    const char *name = stream->name;
    FILE *copy = stream->size < 0 ? copy_to_file(stream) : NULL;
    int ends[2];
    pipeline_pipe(ends);
    ffmpeg->format = container->name;
    ffmpeg->errors = memfd_create("ffmpeg", MFD_CLOEXEC);
    if (ffmpeg->errors < 0)
        cli_fail("cannot start ffmpeg: %s", strerror(errno));
    add_command(&ffmpeg->pipeline, container->demuxer);
    pipeline_start(&ffmpeg->pipeline, copy ? fileno(copy) : stream->fd, ends[1], ffmpeg->errors);
    close(ends[1]);
    if (copy)
        fclose(copy);
    byte_stream_close(stream);
    byte_stream_open_fd(stream, ends[0], name);

    const uint8_t *bytes;
    if (!byte_stream_peek(stream, 1, &bytes)) {
        ffmpeg_finish(ffmpeg, name);
        exit(EXIT_FAILURE);
    }
}

void ffmpeg_finish(struct ffmpeg *ffmpeg, const char *name)
{
    enum { CANNOT_RUN = 127 };
    if (!ffmpeg->format)
        return;
    int status = pipeline_wait(&ffmpeg->pipeline, NULL);
    char line[200] = "";
    bool complained = pread(ffmpeg->errors, line, sizeof line - 1, 0) > 0;
    line[strcspn(line, "\n")] = '\0';
    const char *prefix_end = *line == '[' ? strstr(line, "] ") : NULL;
    if (status == CANNOT_RUN)
        cli_error(
            "%s: the format is %s, which needs the ffmpeg program; install the package ffmpeg",
            name, ffmpeg->format);
    else if (status != 0 || complained)
        cli_error("%s: this %s file is damaged or has no sound; ffmpeg says: %s", name,
                  ffmpeg->format,
                  !complained  ? "nothing"
                  : prefix_end ? prefix_end + 2
                               : line);
    ffmpeg_free(ffmpeg);
}

void ffmpeg_free(struct ffmpeg *ffmpeg)
{
    if (ffmpeg->format)
        close(ffmpeg->errors);
    pipeline_free(&ffmpeg->pipeline);
    ffmpeg->format = NULL;
}
