/* Writes one transmission as a FLAC file that sounds like an SSB radio: mono, 8 kHz, 16 bits. */
#ifndef NVX_DEMOD_CLIP_H
#define NVX_DEMOD_CLIP_H

#include "save_folder.h"
#include "signal/history.h"

enum { CLIP_RATE = 8000, CLIP_MAX_BLOCK = 512 };

struct clip_source {
    double rate;
    enum downmix downmix;
    double centre_hz; /* of the signal */
    double khz;
};

struct clip;

/* time is the UTC of the first sample. Never NULL: after a failure, the samples are discarded. */
struct clip *clip_open(struct save_folder *folder, const struct clip_source *source, double time);

/* Whether the file also contains this other signal. */
bool clip_covers(const struct clip *clip, const struct clip_source *source);

/* Up to CLIP_MAX_BLOCK frames of two planes. rms is the level of the input about that time. */
void clip_write(struct clip *clip, const float (*frames)[2], int count, double rms);

void clip_close(struct clip *clip);

#endif
