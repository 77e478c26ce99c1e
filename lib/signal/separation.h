/*
 * Successive interference cancellation (SIC), iterated block by block. Each signal is decoded from
 * its channel less the replicas of all the others, beginning with the strongest.
 */
#ifndef NVX_SIGNAL_SEPARATION_H
#define NVX_SIGNAL_SEPARATION_H

#include "signal/track.h"

/* Whether two locked signals are near enough in frequency to disturb each other. */
bool separation_overlap(const struct track *track, const struct track *other);

/*
 * Prepares a channel that is to hold the signal of a track, at this place and power. The signals of
 * all other tracks are then subtracted when it is read.
 */
void separation_attach(struct channel *channel, struct track *track, enum downmix downmix,
                       double centre_hz, float power);

/*
 * Decodes the next window of a track with a copy of its tracker, which it returns. No overlapping
 * track may be behind this one. Bits that only repeat those of another track are erased.
 */
struct tracker separation_decode(struct track *track, struct bit_window *window);

/* Prepares the replica for a new signal. */
void separation_restart(struct track *track);

/* Makes a provisional replica of all that the channel holds. Returns the time at which it ends. */
double separation_look_ahead(struct track *track, struct bit_window *window);

/* Keeps the replica of that window, of which so many bits are final. */
void separation_commit(struct track *track, const struct bit_window *window, int decided);

/*
 * For acquire_request.accept: whether the bits for a track are a broadcast, and clearly not that of
 * another track: its residual, or an echo, an image or a distortion product of it.
 */
bool separation_is_new(const void *track, const struct pattern *pattern,
                       const struct bit_window *window);

#endif
