/*
 * Gives each signal its channel, and detects swapped I and Q and images.
 *
 * Swapping I and Q mirrors the spectrum, which also exchanges a signal's two tones. Every mode B
 * character has four high tones and three low, so an excess of low tones shows that a signal is
 * mirrored. An imbalance between I and Q adds an image: a weak mirrored copy of a strong signal.
 */
#ifndef NVX_SIGNAL_CHANNEL_LABEL_H
#define NVX_SIGNAL_CHANNEL_LABEL_H

#include "signal/dial.h"

/* What is known of a signal so far. Starts as {0}. */
struct signal_summary {
    bool iq;
    double hz, snr_db;            /* hz is counted from the dial */
    int bit_count, balance;       /* the number of high tones minus the number of low ones */
    double band_rate, band_power; /* of the decimated band that contains it */
};

void signal_summary_add(struct signal_summary *signal, const struct demodulator_config *config,
                        const struct bit_block *block);

bool is_mirror_of(const struct signal_summary *signal, const struct signal_summary *other);

/* Whether the signal is only what the decimation filter let through of a far stronger one. */
bool is_alias_of(const struct signal_summary *signal, const struct signal_summary *other);

enum orientation { ORIENTATION_UNKNOWN, ORIENTATION_NORMAL, ORIENTATION_SWAPPED };

struct channel_label {
    enum { LABEL_WAIT, LABEL_DROP, LABEL_ACCEPT } action;
    double khz;
    enum orientation orientation; /* what this signal shows */
};

/*
 * twin is the signal at the mirrored frequency, or NULL. known is what earlier signals have shown.
 * With ended, the action is never LABEL_WAIT.
 */
struct channel_label channel_label(const struct dial *dial, const struct dial_band *band,
                                   const struct signal_summary *signal,
                                   const struct signal_summary *twin, enum orientation known,
                                   bool ended);

#endif
