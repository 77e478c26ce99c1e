#include "code/modeb_case.h"

#include "base/util.h"

#include <string.h>

enum { STATES = CASE_COUNT * MOOD_COUNT, LEAST_WAIT = 2 };

static const float MOST_DOUBT = 0.12f;
/* A wrong letter shows in its word, but a wrong figure moves a position. Its doubt counts more. */
static const float FIGURE_WEIGHT = 4;
static const float CASE_KNOWN = 0.998f;

static bool is_digit(uint32_t character)
{
    return character >= '0' && character <= '9';
}

/*
 * The commonest letters share their codes with digits, so a plain word would pass for figures
 * unless they counted for more. This serves only to tell the case: see level_letters.
 */
static float letter_frequency(uint8_t code)
{
    int letter = (int)ccir_character(code, CASE_LETTERS, false);
    return strchr("AEINORST", letter) ? 2 : strchr("JKQXYZ", letter) ? 0.25f : 0.7f;
}

/* How often a code comes in plain text, where the average letter is 1. */
static float frequency(uint8_t code, uint32_t character, enum ccir_case in_case, int cases)
{
    bool figures = in_case == CASE_FIGURES;
    if (code == ccir_shift(in_case))
        return 0.2f;
    switch (code) {
    case CCIR_SPACE:
        return 4;
    case CCIR_CR:
        return 1;
    case CCIR_LF:
        return 0.2f;
    case CCIR_FIGS:
        return 1.4f;
    case CCIR_BLANK:
        if (cases <= CASE_CYRILLIC)
            return 0.01f;
        /* fall through */
    case CCIR_LTRS:
        return figures ? 5 : 0.3f;
    case CCIR_RQ:
        return 0.15f;
    case CCIR_ALPHA:
    case CCIR_BETA:
        return 0.01f;
    }
    if (!figures)
        return letter_frequency(code);
    if (is_digit(character) || character == '.' || character == '-')
        return 2;
    if (character == '*' || character == 0)
        return 0.005f;
    return character < 0x80 && strchr("?'=+", (int)character) ? 0.08f : 0.4f;
}

/* How many times likelier than in plain text a code is, in a mood. */
static float favour(uint8_t code, enum mood mood)
{
    switch (mood) {
    case MOOD_RETURN:
        return code == CCIR_LF ? 2000 : code == CCIR_CR ? 10 : code == CCIR_RQ ? 20 : 1;
    case MOOD_SHIFT:
        return code == CCIR_SPACE || code == CCIR_LTRS || code == CCIR_FIGS ? 0.3f : 1;
    case MOOD_PHASING:
        return code == CCIR_RQ ? 2000 : code == CCIR_CR ? 8 : code == CCIR_ALPHA ? 50 : 1;
    case MOOD_ALPHA:
        return code == CCIR_ALPHA ? 1e5f : code == CCIR_RQ ? 100 : 1;
    default:
        return 1;
    }
}

static int state_after(uint8_t code, enum ccir_case in_case, int cases)
{
    for (int to = 0; to < cases; to++)
        if (code == ccir_shift(to))
            return to * MOOD_COUNT + MOOD_SHIFT;
    enum mood mood = code == CCIR_CR      ? MOOD_RETURN
                     : code == CCIR_RQ    ? MOOD_PHASING
                     : code == CCIR_ALPHA ? MOOD_ALPHA
                                          : MOOD_TEXT;
    return (int)(in_case * MOOD_COUNT + mood);
}

static uint32_t character_of(int index, enum ccir_case in_case, bool russian)
{
    uint32_t character = ccir_character(ccir_codes[index], in_case, russian);
    /* Figures F, G and H mean what each country likes: something was sent that cannot be shown. */
    bool unassigned = !character && index >= 'F' - 'A' && index <= 'H' - 'A';
    return unassigned ? '*' : character == '\r' ? 0 : character;
}

void modeb_case_start(struct modeb_case *reader, bool russian)
{
    *reader = (struct modeb_case){.cases = russian ? CASE_COUNT : CASE_CYRILLIC};
    for (int in_case = 0; in_case < reader->cases; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            reader->characters[in_case][i] = character_of(i, in_case, russian);
            reader->next[in_case][i] = (uint8_t)state_after(ccir_codes[i], in_case, reader->cases);
        }
        for (enum mood mood = 0; mood < MOOD_COUNT; mood++) {
            float *prior = reader->prior[in_case][mood], sum = 0;
            for (int i = 0; i < CCIR_CODES; i++) {
                uint32_t character = reader->characters[in_case][i];
                sum += prior[i] = favour(ccir_codes[i], mood) *
                                  frequency(ccir_codes[i], character, in_case, reader->cases);
            }
            for (int i = 0; i < CCIR_CODES; i++)
                prior[i] /= sum;
        }
    }
    modeb_case_forget(reader);
}

void modeb_case_forget(struct modeb_case *reader)
{
    memset(reader->belief, 0, sizeof reader->belief);
    for (int in_case = 0; in_case < reader->cases; in_case++) {
        float *moods = reader->belief + in_case * MOOD_COUNT;
        moods[MOOD_TEXT] = in_case == CASE_FIGURES ? 0.2f : 0.8f;
        moods[MOOD_ALPHA] = 0.1f;
        /* A transmission begins in letters. */
        moods[MOOD_PHASING] = in_case == CASE_LETTERS ? 1 : 0.005f;
    }
}

void modeb_case_add(struct modeb_case *reader, const struct modeb_cell *cell)
{
    reader->cells[reader->count++] = *cell;
}

/* The floor lets overwhelming evidence overturn a state that was thought impossible. */
static void normalise(float states[STATES])
{
    float sum = 0;
    for (int i = 0; i < STATES; i++)
        sum += states[i];
    for (int i = 0; i < STATES; i++)
        states[i] = states[i] / sum + 1e-9f;
}

/* The likelihood of all the cells after the oldest, from each state. */
static void look_ahead(const struct modeb_case *reader, float future[STATES])
{
    for (int state = 0; state < STATES; state++)
        future[state] = 1;
    for (int n = reader->count - 1; n > 0; n--) {
        float earlier[STATES] = {0};
        for (int in_case = 0; in_case < reader->cases; in_case++) {
            for (int i = 0; i < CCIR_CODES; i++) {
                float onward = reader->cells[n].likelihood[i] * future[reader->next[in_case][i]];
                for (enum mood mood = 0; mood < MOOD_COUNT; mood++)
                    earlier[in_case * MOOD_COUNT + mood] +=
                        reader->prior[in_case][mood][i] * onward;
            }
        }
        normalise(earlier);
        memcpy(future, earlier, sizeof earlier);
    }
}

struct verdict {
    float chance[CASE_COUNT][CCIR_CODES]; /* of the oldest cell, given all */
    float belief[STATES];                 /* after it, given only the past */
    int in_case, index;                   /* the likeliest */
};

static void weigh(const struct modeb_case *reader, struct verdict *verdict)
{
    float future[STATES], sum = 0;
    look_ahead(reader, future);
    *verdict = (struct verdict){0};
    for (int in_case = 0; in_case < reader->cases; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            float chance = 0;
            for (enum mood mood = 0; mood < MOOD_COUNT; mood++)
                chance +=
                    reader->belief[in_case * MOOD_COUNT + mood] * reader->prior[in_case][mood][i];
            chance *= reader->cells[0].likelihood[i];
            verdict->belief[reader->next[in_case][i]] += chance;
            sum += verdict->chance[in_case][i] = chance * future[reader->next[in_case][i]];
        }
    }
    for (int in_case = 0; in_case < reader->cases; in_case++)
        for (int i = 0; i < CCIR_CODES; i++)
            verdict->chance[in_case][i] /= sum;
    normalise(verdict->belief);
}

/* Leaves the chance of each case as it is, but lets no letter win by being common. */
static void level_letters(const struct modeb_case *reader, struct verdict *verdict)
{
    for (int in_case = 0; in_case < reader->cases; in_case++) {
        float *chance = verdict->chance[in_case], before = 0, after = 1e-30f;
        for (int i = 0; i < CCIR_LETTERS && in_case != CASE_FIGURES; i++) {
            before += chance[i];
            after += chance[i] /= reader->prior[in_case][MOOD_TEXT][i];
        }
        for (int i = 0; i < CCIR_LETTERS && in_case != CASE_FIGURES; i++)
            chance[i] *= before / after;
    }
}

static void find_likeliest(const struct modeb_case *reader, struct verdict *verdict)
{
    for (int in_case = 0; in_case < reader->cases; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            if (verdict->chance[in_case][i] > verdict->chance[verdict->in_case][verdict->index]) {
                verdict->in_case = in_case;
                verdict->index = i;
            }
        }
    }
}

static bool is_idle(const struct modeb_cell *cell)
{
    float idle = MAX(cell->likelihood[CCIR_RQ_INDEX], cell->likelihood[CCIR_ALPHA_INDEX]);
    for (int i = 0; i < CCIR_ALPHA_INDEX; i++)
        if (cell->likelihood[i] >= idle)
            return false;
    return true;
}

/* Whether later cells might settle the case, and with it what the oldest prints. */
static bool worth_waiting(const struct modeb_case *reader, const struct verdict *verdict)
{
    uint32_t character = reader->characters[verdict->in_case][verdict->index];
    float same = 0, all = 0;
    for (int in_case = 0; in_case < reader->cases; in_case++) {
        float chance = verdict->chance[in_case][verdict->index];
        same += reader->characters[in_case][verdict->index] == character ? chance : 0;
        all += chance;
    }
    return same < CASE_KNOWN * all && reader->count < MODEB_LONGEST_WAIT &&
           !is_idle(&reader->cells[reader->count - 1]);
}

static struct modeb_reading judge(const struct modeb_case *reader, const struct verdict *verdict)
{
    struct modeb_reading reading = {
        .character = reader->characters[verdict->in_case][verdict->index],
        .mood = reader->next[verdict->in_case][verdict->index] % MOOD_COUNT,
        .bit = reader->cells[0].bit,
    };
    float risk = 0;
    for (int in_case = 0; in_case < reader->cases; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            uint32_t other = reader->characters[in_case][i];
            float chance = other == reading.character ? 0 : verdict->chance[in_case][i];
            reading.doubt += chance;
            risk +=
                is_digit(other) || is_digit(reading.character) ? FIGURE_WEIGHT * chance : chance;
        }
    }
    if (risk > MOST_DOUBT)
        reading.character = '*';
    return reading;
}

bool modeb_case_read(struct modeb_case *reader, bool hurry, struct modeb_reading *reading)
{
    if (reader->count <= (hurry ? 0 : LEAST_WAIT))
        return false;
    struct verdict verdict;
    weigh(reader, &verdict);
    level_letters(reader, &verdict);
    find_likeliest(reader, &verdict);
    if (!hurry && worth_waiting(reader, &verdict))
        return false;
    *reading = judge(reader, &verdict);
    memcpy(reader->belief, verdict.belief, sizeof reader->belief);
    memmove(reader->cells, reader->cells + 1, --reader->count * sizeof *reader->cells);
    return true;
}
