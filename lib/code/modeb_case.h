/*
 * Turns cells into characters, and says how sure each is.
 *
 * The case is a hidden state: one lost shift would otherwise spoil a run of characters and leave
 * no mark. A forward-backward pass weighs it from how often each class of code comes in each case.
 * All letters count alike, and so do all digits: nothing here knows a word.
 */
#ifndef NVX_CODE_MODEB_CASE_H
#define NVX_CODE_MODEB_CASE_H

#include "code/modeb_sync.h"

/* What a code leads one to expect next. */
enum mood { MOOD_TEXT, MOOD_RETURN, MOOD_SHIFT, MOOD_PHASING, MOOD_ALPHA, MOOD_COUNT };

enum { MODEB_LONGEST_WAIT = 20 }; /* cells that a doubt about the case may wait for */

/* One cell, read. */
struct modeb_reading {
    uint32_t character; /* '*' if in doubt, 0 if nothing prints */
    float doubt;        /* the chance that the likeliest reading is wrong */
    enum mood mood;
    int64_t bit;
};

struct modeb_case {
    int cases;
    uint32_t characters[CASE_COUNT][CCIR_CODES];
    float prior[CASE_COUNT][MOOD_COUNT][CCIR_CODES];
    uint8_t next[CASE_COUNT][CCIR_CODES]; /* the case and mood after a code, as one number */

    float belief[CASE_COUNT * MOOD_COUNT]; /* before the oldest cell */
    struct modeb_cell cells[MODEB_LONGEST_WAIT];
    int count;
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
