/*
 * Cuts the transmissions out of one band for --save. The demodulator reports a signal some seconds
 * after it began, so the recorder keeps the recent samples in a ring buffer.
 */
#ifndef NVX_DEMOD_RECORDER_H
#define NVX_DEMOD_RECORDER_H

#include "clip.h"

struct recorder;

/* planes is 1 or 2. The folder must outlive the recorder. */
struct recorder *recorder_create(struct save_folder *folder, double rate, int planes);

/* Finishes the open files. It accepts NULL. */
void recorder_destroy(struct recorder *recorder);

void recorder_add(struct recorder *recorder, const float *const planes[2], int count);

/* Saves a signal from one time to another, in seconds from the first sample, whose UTC is start. */
void recorder_keep(struct recorder *recorder, const struct clip_source *source, double start,
                   double from, double to);

/* Finishes the open files, as when the samples have stopped. It accepts NULL. */
void recorder_break(struct recorder *recorder);

#endif
