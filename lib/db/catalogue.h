/*
 * What archive.c and listing.c share: the table of messages, and the archive's own clock. That
 * clock counts elapsed seconds (message/ageing.h), so setting the date ages no message.
 */
#ifndef NVX_DB_CATALOGUE_H
#define NVX_DB_CATALOGUE_H

#include "db/state.h"
#include "message/ageing.h"

struct catalogue {
    long long identity; /* random, and new when the file is replaced; 0 before the first write */
    long long revision; /* of the last message stored */
    long long capacity;
    struct ageing_moment moment;
    double clock;
    double now;            /* by --now, or NaN */
    long long expired_key; /* by --now: the highest key of a message that is too old */
};

/* Fills in the struct for the present moment, and writes nothing. */
bool catalogue_open(struct state *state, double now, struct catalogue *catalogue);
void catalogue_save(struct state *state, const struct catalogue *catalogue);

/*
 * Uses the bridge's time to count a power cut that the machine's date missed. That time may arrive
 * late, so only the messages that were stored before its previous reading are aged.
 */
void catalogue_count_time_off(struct state *state, const struct catalogue *catalogue);

/*
 * For statements whose first four values are CATALOGUE_VALUES. By --now, age counts from a
 * message's date; one dated by an unset clock is at least as old as those stored after it.
 */
#define CATALOGUE_AGE                                                                              \
    " CASE WHEN ?1 IS NULL THEN ?2 - stored"                                                       \
    " WHEN (dated >= " CATALOGUE_SET ") = (?1 >= " CATALOGUE_SET ") THEN ?1 - dated"               \
    " WHEN key < ?3 THEN 1e9 ELSE 0 END "
#define CATALOGUE_IS_KEPT " (?4 IS NULL OR tagged OR" CATALOGUE_AGE "< ?4) "
#define CATALOGUE_VALUES(catalogue)                                                                \
    REAL((catalogue)->now), REAL((catalogue)->clock), INT((catalogue)->expired_key),               \
        REAL(catalogue_lifetime(catalogue))

#define CATALOGUE_SET CATALOGUE_DIGITS(AGEING_FIRST_SET_DATE)
#define CATALOGUE_DIGITS(number) CATALOGUE_QUOTED(number)
#define CATALOGUE_QUOTED(number) #number

/* NaN in an archive that keeps everything. */
double catalogue_lifetime(const struct catalogue *catalogue);

#define CATALOGUE_CAPACITY_SETTING "archive.capacity"

#endif
