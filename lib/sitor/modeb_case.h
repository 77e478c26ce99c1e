/*
 * Turns cells into characters, and says how sure each is.
 *
 * The case is a hidden state: one lost shift would otherwise spoil a run of characters and leave
 * no mark. A forward-backward pass over sitor/modeb_model.h weighs it. Within a case all letters
 * count alike, and so do all digits: a plausible wrong word is worse than a mark.
 */
#ifndef NVX_SITOR_MODEB_CASE_H
#define NVX_SITOR_MODEB_CASE_H

#include "sitor/modeb_model.h"
#include "sitor/modeb_sync.h"

enum { MODEB_LONGEST_WAIT = 20 }; /* cells that a doubt about the case may wait for */

/* One cell, read. */
struct modeb_reading {
    uint32_t character; /* '*' if in doubt, 0 if nothing prints */
    float doubt;        /* the chance that the likeliest reading is wrong */
    enum mood mood;     /* after it */
    int64_t bit;
};

struct modeb_case {
    struct modeb_model model;
    float belief[MODEL_STATES]; /* before the oldest cell */
    struct modeb_cell cells[MODEB_LONGEST_WAIT];
    int echoes[MODEB_LONGEST_WAIT]; /* the code by which each cell repeats a pattern, or -1 */
    int count;
    int last[3]; /* the likeliest codes of the latest cells, newest first */
};

/* With russian, the blank shifts to Cyrillic. */
void modeb_case_start(struct modeb_case *reader, bool russian);

/* Forgets the case. No cells may be waiting. */
void modeb_case_forget(struct modeb_case *reader);

/* After each, call modeb_case_read until it is false. */
void modeb_case_add(struct modeb_case *reader, const struct modeb_cell *cell);

/* Reads the oldest cell, if enough have followed it or there is no more time to wait. */
bool modeb_case_read(struct modeb_case *reader, bool hurry, struct modeb_reading *reading);

#endif
