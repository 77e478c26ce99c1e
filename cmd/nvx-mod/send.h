/* The work of nvx-mod: reads all the text or calls, and then writes their signal. */
#ifndef NVX_MOD_SEND_H
#define NVX_MOD_SEND_H

#include "message/script.h"
#include "signal/modulator.h"

struct send_options {
    struct modulator_settings signal;
    const char *output; /* "-" for standard output */
    double lead_s, tail_s;
    enum script script;
    bool rephase, dsc;
    double gap_s; /* between calls */
    int dots;
};

/* No paths means standard input. */
void send_run(const struct send_options *options, int count, char **paths);

#endif
