/* A station's settings from the command line and nvx.conf(5), for nvx-receive and nvx-selftest. */
#ifndef NVX_CONFIG_CONFIG_OPTIONS_H
#define NVX_CONFIG_CONFIG_OPTIONS_H

#include "cli/options.h"
#include "config/config.h"

enum { SETUP_OPTION = 128 };

/* Entries for a table of struct cli_option, in the order of the table in setup_options.c. */
/* clang-format off */
#define SETUP_OPTIONS \
    {SETUP_OPTION + 0, "config", "FILE", "read this file (~/.config/nvx/nvx.conf)"}, \
    {SETUP_OPTION + 1, "state", "DIR", "keep messages, choices and alerts here"}, \
    {SETUP_OPTION + 2, "device", "NAME", "listen to this sound card (default)"}, \
    {SETUP_OPTION + 3, "command", "COMMAND", "listen to the output of this shell command"}, \
    {SETUP_OPTION + 4, "file", "FILE", "listen to a recording; - is standard input"}, \
    {SETUP_OPTION + 5, "khz", "KHZ", "the channel (518); give it again for another receiver"}, \
    {SETUP_OPTION + 6, "channel", "N", "use only this channel: left, right or a number"}, \
    {SETUP_OPTION + 7, "centre", "HZ", "take only the signal near this tone"}, \
    {SETUP_OPTION + 8, "iq", NULL, "the two channels are I and Q"}, \
    {SETUP_OPTION + 9, "dial", "KHZ", "the frequency that the radio is set to"}, \
    {SETUP_OPTION + 10, "raw", "FORMAT", "samples with no header: u8, s8, s16 or f32"}, \
    {SETUP_OPTION + 11, "rate", "HZ", "the sample rate, for --raw or --device"}, \
    {SETUP_OPTION + 12, "unframed", NULL, "keep text that has no header, as on HF"}, \
    {SETUP_OPTION + 13, "script", "NAME", "latin, cyrillic or chinese"}, \
    {SETUP_OPTION + 14, "printer", "PATH", "a serial or USB line printer"}, \
    {SETUP_OPTION + 15, "port", "PORT", "the bridge's serial line or socket"}, \
    {SETUP_OPTION + 16, "position", "POSITION", "where this is, to name and choose stations"}
/* clang-format on */

/* Starts as {0}. */
struct setup_options {
    const char *config;
    struct setup given;
};

/* Takes the option that cli_next has just returned, if it is one of these. */
void setup_options_take(struct setup_options *options, int key);

/* For a program's further options. */
void setup_options_set(struct setup_options *options, enum setup_kind kind, const char *key,
                       const char *value);

/*
 * Reads the file, lays the options over it and frees them. A mistake ends the program. Returns
 * whether there was a file. The station always has its "state".
 */
bool setup_options_finish(struct setup_options *options, struct setup *setup);

#endif
