/*
 * How every program finds its state folder, its position and the choices in force.
 *
 * state_resolve gathers the sources: the options, nvx.conf and the environment. The state that it
 * returns carries them, so own_position_now and choices_in_force give every program the same
 * answer. nvx-state(5) gives the order of the sources.
 */
#ifndef NVX_CONFIG_STATE_OPTIONS_H
#define NVX_CONFIG_STATE_OPTIONS_H

#include "cli/options.h"
#include "db/state.h"

enum {
    STATE_OPTION_FOLDER = 250,
    STATE_OPTION_CONFIG,
    STATE_OPTION_POSITION,
    STATE_OPTION_NAVAREA
};

/* Entries for a table of struct cli_option. */
/* clang-format off */
#define STATE_OPTIONS(help) \
    {STATE_OPTION_FOLDER, "state", "DIR", help}, \
    {STATE_OPTION_CONFIG, "config", "FILE", "take the folder and settings from this nvx.conf"}
#define POSITION_OPTIONS \
    {STATE_OPTION_POSITION, "position", "POSITION", "your position, such as 54-30N 003-15W"}, \
    {STATE_OPTION_NAVAREA, "navarea", "AREA", "your NAVAREA, I to XXI, in place of a position"}
/* clang-format on */

struct state_options {
    const char *folder, *config;
    struct own_position given;
};

#define STATE_OPTIONS_NONE ((struct state_options){.given = OWN_POSITION_UNKNOWN})

/* Takes the option that cli_next has just returned. False if it is not one of these. */
bool state_options_take(struct state_options *options, int key);

/* Whether --state, --config or $NVX_STATE tells a filter to use the disk. */
bool state_options_name_folder(const struct state_options *options);

/* In the last two cases, a program that does not use the disk gets an empty state in memory. */
enum state_use {
    STATE_ALWAYS,     /* the database is created if necessary */
    STATE_IF_PRESENT, /* for a command that only looks: a mistyped folder is not created */
    STATE_IF_NAMED,   /* for a filter: see state_options_name_folder */
};

/* Never NULL. A mistake in the file of --config ends the program. */
struct state *state_resolve(const struct state_options *options, enum state_use use);

#endif
