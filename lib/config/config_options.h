/* The configuration of nvx-receive and nvx-selftest, from their options and nvx.conf(5). */
#ifndef NVX_CONFIG_CONFIG_OPTIONS_H
#define NVX_CONFIG_CONFIG_OPTIONS_H

#include "audio/demod_options.h"
#include "cli/options.h"
#include "config/config.h"

enum { CONFIG_OPTION = 128 };

/* Entries for a table of struct cli_option. Each key is CONFIG_OPTION plus its place here. */
/* clang-format off */
#define CONFIG_OPTIONS \
    {CONFIG_OPTION + 0, "config", "FILE", "read this file (~/.config/nvx/nvx.conf)"}, \
    {CONFIG_OPTION + 1, "state", "DIR", "keep messages, choices and alerts here"}, \
    {CONFIG_OPTION + 2, "device", "NAME...", "listen to this sound card (default)"}, \
    {CONFIG_OPTION + 3, "command", "COMMAND...", "listen to the output of this shell command"}, \
    {CONFIG_OPTION + 4, "file", "FILE...", "listen to a recording; - is standard input"}, \
    {CONFIG_OPTION + 5, "khz", "KHZ...", "the channel (518); give it again for another receiver"}, \
    {CONFIG_OPTION + 6, "channel", "N...", "use only this channel: left, right or a number"}, \
    {CONFIG_OPTION + 7, "centre", "HZ...", "take only the signal near this tone"}, \
    {CONFIG_OPTION + 8, "iq", NULL, "the two channels are I and Q"}, \
    {CONFIG_OPTION + 9, "dial", "KHZ...", "the frequency that the radio is set to"}, \
    {CONFIG_OPTION + 10, "raw", "FORMAT...", "samples with no header: u8, s8, s16, s32 or f32"}, \
    {CONFIG_OPTION + 11, "rate", "HZ...", "the sample rate, for --raw or --device"}, \
    {CONFIG_OPTION + 12, "unframed", NULL, "keep text that has no header, as on HF"}, \
    {CONFIG_OPTION + 13, "script", "NAME...", "latin, cyrillic or chinese"}, \
    {CONFIG_OPTION + 14, "printer", "PATH", "a serial or USB line printer"}, \
    {CONFIG_OPTION + 15, "port", "PORT", "the bridge's serial line or socket"}, \
    {CONFIG_OPTION + 16, "position", "POSITION", "your position, to name and choose stations"}, \
    {CONFIG_OPTION + 17, "stations", "LETTERS", "store, show and alert only these stations (A-Z)"}, \
    {CONFIG_OPTION + 18, "range", "MILES", "or only the stations within this many nautical miles"}, \
    {CONFIG_OPTION + 19, "subjects", "LETTERS", "store and show only these subjects (ABCDEFHJKLVZ)"}, \
    {CONFIG_OPTION + 20, "navarea", "AREA", "your NAVAREA, I to XXI, in place of a position"}, \
    {CONFIG_OPTION + 21, "start", "TIME...", "when the first sample of a recording was taken"}, \
    {CONFIG_OPTION + 22, "save", "DIR", "keep each transmission as a FLAC file in this folder"}
/* clang-format on */

/* Starts as {0}. */
struct config_options {
    const char *path_option;
    struct config given;
    struct demod_options lists[CONFIG_MAX_RECEIVERS]; /* where --khz gave a receiver several */
};

/* Takes the option that cli_next has just returned, if it is one of these. */
void config_options_take(struct config_options *options, int key);

/* For a program's further options. */
void config_options_set(struct config_options *options, enum config_kind kind, const char *key,
                        const char *value);

/*
 * Reads the file, applies the options to it and frees them. A mistake ends the program. Returns
 * whether there was a file. The station always has its "state".
 */
bool config_options_finish(struct config_options *options, struct config *config);

#endif
