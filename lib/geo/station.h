/* A transmitter, as a row of the station list gives it. See nvx-stations(5). */
#ifndef NVX_GEO_STATION_H
#define NVX_GEO_STATION_H

#include "geo/navarea.h"

#include <stddef.h>

enum { STATION_TEXT_SIZE = 64, STATION_WORDS_SIZE = 128, STATION_MAX_STARTS = 24 };

struct station {
    double khz;
    int navarea;
    char letter;
    char name[STATION_TEXT_SIZE], country[STATION_TEXT_SIZE];
    struct position position;
    char words[STATION_WORDS_SIZE]; /* other phrases that identify its texts, comma-separated */
    int starts[STATION_MAX_STARTS]; /* of its slots, in minutes after 00:00 UTC */
    size_t start_count;
    bool unconfirmed; /* the letter may be wrong */
};

struct station_list {
    struct station *stations;
    size_t count;
    bool incomplete; /* some row could not be read */
};

/* Whether the line is a row, and not blank, a comment or the heading. */
bool station_is_row(const char *line);

/* Whether it is a heading that puts the longitude before the latitude. */
bool station_is_reversed_heading(const char *line);

/* Modifies the line. Returns NULL, or an error message. */
const char *station_parse(char *line, struct station *station);

bool station_is_on(const struct station *station, double khz);

/* The start of the slot that is in progress, or else of the next. */
double station_next_slot(const struct station *station, double time);

/* The greatest distance at which it can be received at night. */
double station_range_nm(const struct station *station);

#endif
