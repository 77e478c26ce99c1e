/* Samples from a file, a pipe or a sound card. */
#ifndef NVX_HOST_AUDIO_H
#define NVX_HOST_AUDIO_H

#include <stdbool.h>
#include <stddef.h>

enum audio_raw { RAW_U8, RAW_S8, RAW_S16, RAW_F32, RAW_NONE };

struct audio_request {
    const char *path;   /* "-" is standard input */
    const char *device; /* an ALSA name, in place of the path; or NULL */
    enum audio_raw raw;
    double rate;  /* of raw samples, or wanted of a card; else 0 */
    int channels; /* likewise */
};

struct audio_info {
    const char *name; /* for messages */
    double rate;
    int channels;
    double length_s, start, dial_khz; /* each NaN if the source does not say */
    bool iq;                          /* the source says that it is IQ */
    bool live;
};

struct audio;

/* Fails the program, naming the cause, if the source cannot be read. */
struct audio *audio_open(const struct audio_request *request, struct audio_info *info);
void audio_close(struct audio *audio);

/*
 * Interleaved frames, finite, with full scale at 1. Returns fewer than most rather than wait long
 * for a pipe, and 0 at the end.
 */
size_t audio_read(struct audio *audio, float *frames, size_t most);

#endif
