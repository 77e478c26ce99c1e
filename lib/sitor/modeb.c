#include "sitor/modeb.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_FLIPS = 2,     /* more in one pair are a burst, which says nothing of the other bits */
    SIGN_OFF = 2,      /* alphas in DX (M.625, 4.6.7.2) */
    LONG_PHASING = 28, /* pairs: inside traffic there are 4, and between messages at least 36 */
};

static const float FIRST_FLIP_RATE = 0.004f, MIN_FLIP_RATE = 0.002f, FLIP_SHARE = 0.02f;

struct modeb {
    struct modeb_sink sink;
    struct modeb_sync *sync;
    struct modeb_case reader;
    float flip_rate;

    bool in_run;
    bool returned; /* a carriage return has come, and its line feed has not */
    enum mood mood;
    int mood_count;
};

static void end_run(struct modeb *modeb, enum modeb_end why)
{
    if (modeb->in_run)
        modeb->sink.end(modeb->sink.context, why);
    modeb->in_run = modeb->returned = false;
}

static void print(struct modeb *modeb, const struct modeb_reading *reading)
{
    /* Text begins with something sure: the edge of a signal is not a lost character. */
    if (!modeb->in_run && reading->character == '*')
        return;
    if (modeb->returned && modeb->in_run && reading->character != '\n' &&
        reading->character != '*') {
        struct modeb_reading line_end = *reading;
        line_end.character = '\n';
        modeb->sink.character(modeb->sink.context, &line_end);
    }
    modeb->in_run = true;
    modeb->returned = false;
    modeb->sink.character(modeb->sink.context, reading);
}

static void read_cells(struct modeb *modeb, bool hurry)
{
    for (struct modeb_reading reading; modeb_case_read(&modeb->reader, hurry, &reading);) {
        if (reading.character) {
            print(modeb, &reading);
            modeb->mood = MOOD_TEXT;
            continue;
        }
        modeb->mood_count = reading.mood == modeb->mood ? MIN(modeb->mood_count + 1, 1000) : 1;
        modeb->mood = reading.mood;
        if (reading.mood == MOOD_RETURN)
            modeb->returned = true;
        else if (reading.mood == MOOD_ALPHA && modeb->mood_count == SIGN_OFF)
            end_run(modeb, MODEB_EMISSION);
        else if (reading.mood == MOOD_PHASING && modeb->mood_count == LONG_PHASING)
            end_run(modeb, MODEB_PHASING);
    }
}

static void on_cell(void *context, const struct modeb_cell *cell)
{
    struct modeb *modeb = context;
    if (cell->flips <= MAX_FLIPS)
        modeb->flip_rate += FLIP_SHARE * ((float)cell->flips / MODEB_PAIR_BITS - modeb->flip_rate);
    modeb_case_add(&modeb->reader, cell);
    read_cells(modeb, false);
}

static void on_pause(void *context)
{
    read_cells(context, true);
}

static void lose(struct modeb *modeb, enum modeb_end why)
{
    read_cells(modeb, true);
    end_run(modeb, why);
    modeb_case_forget(&modeb->reader);
    modeb->mood = MOOD_TEXT;
    modeb->flip_rate = FIRST_FLIP_RATE;
}

static void on_lost(void *context)
{
    lose(context, MODEB_LOST);
}

struct modeb *modeb_create(bool russian, struct modeb_sink sink)
{
    struct modeb *modeb = calloc(1, sizeof *modeb);
    if (!modeb)
        return NULL;
    modeb->sink = sink;
    modeb->flip_rate = FIRST_FLIP_RATE;
    modeb_case_start(&modeb->reader, russian);
    modeb->sync = modeb_sync_create((struct modeb_cell_sink){modeb, on_cell, on_pause, on_lost});
    if (!modeb->sync) {
        free(modeb);
        return NULL;
    }
    return modeb;
}

void modeb_destroy(struct modeb *modeb)
{
    if (modeb)
        modeb_sync_destroy(modeb->sync);
    free(modeb);
}

void modeb_soft_bit(struct modeb *modeb, const struct soft_bit *bit)
{
    modeb_sync_bit(modeb->sync, bit);
}

void modeb_hard_bit(struct modeb *modeb, bool high)
{
    float wrong = CLAMP(modeb->flip_rate, MIN_FLIP_RATE, 0.2f);
    float llr = (high ? 1.0f : -1.0f) * logf((1 - wrong) / wrong);
    modeb_sync_bit(modeb->sync, &(struct soft_bit){llr, {llr, llr}});
}

void modeb_finish(struct modeb *modeb, enum modeb_end why)
{
    modeb_sync_finish(modeb->sync);
    lose(modeb, why);
}
