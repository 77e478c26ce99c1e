/* Runs ffmpeg to decode the formats of phones and browsers, such as m4a, AAC and WebM. */
#ifndef NVX_AUDIO_FFMPEG_H
#define NVX_AUDIO_FFMPEG_H

#include "audio/byte_stream.h"
#include "process/pipeline.h"

/* Starts as {0}. */
struct ffmpeg {
    const char *format; /* for messages; NULL unless ffmpeg runs */
    struct pipeline pipeline;
    int errors; /* a file that receives its standard error */
};

struct container;

/* The stream's format if it is one of these, else NULL. */
const struct container *ffmpeg_detect(struct byte_stream *stream);

/*
 * Starts ffmpeg, and replaces the stream with its WAV output. Fails the program if ffmpeg is not
 * installed, or finds no sound.
 */
void ffmpeg_start(struct ffmpeg *ffmpeg, const struct container *container,
                  struct byte_stream *stream);

/* Call at the end of the stream. Reports damage through cli_error. */
void ffmpeg_finish(struct ffmpeg *ffmpeg, const char *name);

void ffmpeg_free(struct ffmpeg *ffmpeg);

#endif
