/* Samples from a file, a pipe or a sound card. */
#ifndef NVX_AUDIO_AUDIO_H
#define NVX_AUDIO_AUDIO_H

#include "audio/pcm.h"

enum { AUDIO_MIN_RATE = 1000, AUDIO_MAX_RATE = 10000000, AUDIO_MAX_CHANNELS = 32 };

struct audio_request {
    const char *path;   /* "-" is standard input */
    const char *device; /* an ALSA name, in place of the path; or NULL */
    bool raw;           /* the samples have no header */
    enum pcm_format raw_format;
    double rate;  /* of raw samples, or requested from a card; else 0 */
    int channels; /* likewise; 0 means one */
    bool live;    /* the pipe comes from a radio: follow the clock and detect stalls */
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

/* Whether the name marks a format that may lack a sample rate: raw IQ or SigMF. */
bool audio_takes_rate(const char *path);

/*
 * The seconds from the end of one recording to the start of another. It is 0 if they meet, as
 * exactly as the times in file names can show, and NaN if a time is unknown.
 */
double audio_gap(const struct audio_info *earlier, const struct audio_info *later);

/* True also if both are unknown. */
bool audio_same_dial(const struct audio_info *a, const struct audio_info *b);

/* Fails the program, naming the cause, if the source cannot be read. */
struct audio *audio_open(const struct audio_request *request, struct audio_info *info);
void audio_close(struct audio *audio);

/*
 * Interleaved frames, finite, with full scale at 1. Returns fewer than most rather than wait long
 * for a pipe. Returns 0 at the end, and once a second while a live source is stalled. Damage that
 * ends a file early is reported through cli_error.
 */
size_t audio_read(struct audio *audio, float *frames, size_t most);

/*
 * A SigMF recording can change its time and frequency. If the frames just read begin such a new
 * segment, this updates info and returns true.
 */
bool audio_new_segment(struct audio *audio, struct audio_info *info);

/* After a read of 0 frames: the reason for the stall, or NULL at the end of the input. */
const char *audio_stall_reason(const struct audio *audio);

/*
 * For a live input: frame n was taken at audio_start_time + n / rate, in UTC. The value changes
 * with each read, to make up for lost samples and for the error of the card's clock.
 */
double audio_start_time(const struct audio *audio);

#endif
