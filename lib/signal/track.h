/*
 * Multi-signal tracking. A track follows one signal from its lock to its end, and passes its bits
 * to the sink. signal/lock_control.h decides which signals get a track.
 */
#ifndef NVX_SIGNAL_TRACK_H
#define NVX_SIGNAL_TRACK_H

#include "signal/replica.h"
#include "signal/tracker.h"

enum { LOCK_MAX_SIGNALS = 6 };
enum { TRACK_SAME_PLACE_HZ = 40 }; /* chosen: candidates so near each other are one signal */

struct lock_sink {
    void *context;
    void (*found)(void *context, enum downmix downmix);
    void (*bits)(void *context, const struct bit_block *block);
    void (*lost)(void *context, int signal);
};

/* Times are in seconds from the first sample. */
struct track {
    struct tracks *all;
    bool locked;
    struct channel *channel;
    struct tracker tracker;
    double read_until;  /* a broadcast was read up to here, so none is played back from earlier */
    double faded_until; /* when the signal last came back from a fade */
    double examined_until; /* up to here, the signal is known to be the one that was locked */
    double bit_edge; /* the start of the last block in which the signal was present throughout */

    /* These are used only if there is more than one track. */
    struct replica *replica; /* it outlives the lock, for the search in the seconds before */
    double steady_from;      /* since then the replica has followed the signal without a break */
    float usual_power;       /* of the replica, over the last seconds */
    bool covered;            /* a stronger station may have started, which is not yet examined */
};

struct tracks {
    const struct history *history;
    struct lock_sink sink;
    bool flushing;            /* no more samples are coming for now, so nothing waits for them */
    struct bit_window window; /* working space */
    int count;
    struct track each[LOCK_MAX_SIGNALS];
};

/* Start with {0}. Without all there is one track. False if memory is short; free them even then. */
bool tracks_init(struct tracks *tracks, const struct history *history, bool all,
                 struct lock_sink sink);
void tracks_free(struct tracks *tracks);

/* Decodes all that the history holds, and ends the tracks whose signals have gone. */
void tracks_advance(struct tracks *tracks);

/* The number of the strongest signal that is present; else of the one that was present last. */
int tracks_main(const struct tracks *tracks);

/* A track whose signal has gone from this place, else the first that is free, else NULL. */
struct track *tracks_spare(struct tracks *tracks, struct candidate candidate);

/* The times between which the signals of all tracks but this one, which may be NULL, are known. */
double tracks_subtracted_from(const struct tracks *tracks, const struct track *track);
double tracks_subtracted_until(const struct tracks *tracks, const struct track *track);

/*
 * Ends the track's old signal, and prepares to replay a new one from lead_in seconds before its
 * start, but not from before a time. track_start then begins the replay.
 */
void track_prepare(struct track *track, struct candidate candidate, const struct lock *lock,
                   double from, double lead_in);
void track_start(struct track *track);

/* Goes on with a new lock, and with no break in the bits. */
void track_resume(struct track *track, struct candidate candidate, const struct lock *lock);

/* Acquisition has found that the old lock is right, so a short absence or misfit is over. */
void track_confirm(struct track *track);

bool track_is_present(const struct track *track);
bool track_is_near(const struct track *track, struct candidate candidate, double hz);

/* The signal has been missing or changed for so long that it may be another station's now. */
bool track_in_doubt(const struct track *track);

/* Bits that are read now would be lost, if the search finds the same signal on other tones. */
bool track_is_interrupted(const struct track *track);

/* Whether the history holds a signal of another track. */
bool track_others_were_recent(const struct track *track);

#endif
