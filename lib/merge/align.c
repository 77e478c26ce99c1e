#include "merge/align.h"

#include "sitor/text_model.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

enum {
    LONGEST_LOSS = 12, /* sure characters that a copy may lose at one place without a mark */
    SAME_WORD = 4,     /* two changes this close, with no blank between, make another word */
};

/* What the comparison of two copies has found so far. */
struct comparison {
    size_t compared, agreed, conflicts;
    double expected;    /* the conflicts that the weights predict */
    size_t last_change; /* one past the last sure one in this word of the first copy, or 0 */
    bool different;
    struct defects defects[2];
};

static bool is_letter(uint32_t character)
{
    return character >= 0x80 || isalpha((int)character);
}

static bool is_compass_point(uint32_t character)
{
    return character && wcschr(L"NESWСВЮЗ", (wchar_t)character);
}

/*
 * Whether a change or loss of this one character makes another text. A Chinese character is a word.
 */
static bool is_significant(uint32_t character)
{
    return sitor_is_digit(character) || (character >= U'一' && character <= U'鿿');
}

/* Beyond either end, the result is a blank. */
static uint32_t character_at(const struct copy *copy, size_t at)
{
    return at < copy->length ? copy->chars[at].character : ' ';
}

static bool may_be_letter(uint32_t character)
{
    return is_letter(character) || character == '*';
}

/* In 12.5N, NNW, AREA B, BUOY A1 or FL.G, one letter means as much as a digit. */
static bool letter_matters(const struct copy *copy, size_t at, uint32_t other)
{
    if (is_letter(character_at(copy, at)) && is_letter(other) &&
        !may_be_letter(character_at(copy, at - 1)) && !may_be_letter(character_at(copy, at + 1)))
        return true;
    size_t start = at, end = at;
    while (at - start < SAME_WORD && is_compass_point(character_at(copy, start - 1)))
        start--;
    while (end - at < SAME_WORD && is_compass_point(character_at(copy, end)))
        end++;
    return end > at && is_compass_point(other) && !is_letter(character_at(copy, start - 1)) &&
           !is_letter(character_at(copy, end));
}

/* Whether the other is the letter's code in another case. */
static bool is_lost_shift(uint32_t letter, uint32_t other)
{
    uint8_t code = ccir_code(letter, letter < 0x80 ? CASE_LETTERS : CASE_CYRILLIC, true);
    return code != 0 && (code == ccir_code(other, CASE_FIGURES, true) ||
                         code == ccir_code(other, CASE_CYRILLIC, true));
}

static double error_probability(struct weighted_char letter)
{
    return pow(10, -letter.weight / 2.0);
}

static void compare_pair(struct comparison *comparison, const struct copy *first, size_t at,
                         struct weighted_char other)
{
    struct weighted_char one = first->chars[at];
    if (one.character == '*' || other.character == '*')
        return;
    comparison->compared++;
    comparison->expected += error_probability(one) + error_probability(other);
    bool blanks = copy_is_blank(one.character) && copy_is_blank(other.character);
    if (blanks)
        comparison->last_change = 0;
    if (blanks || one.character == other.character) {
        comparison->agreed++;
        return;
    }
    comparison->defects[0].others += other.weight >= MAX(COPY_SURE, one.weight + COPY_CLEAR_LEAD);
    comparison->defects[1].others += one.weight >= MAX(COPY_SURE, other.weight + COPY_CLEAR_LEAD);
    if (is_lost_shift(one.character, other.character) ||
        is_lost_shift(other.character, one.character))
        return;
    comparison->conflicts++;
    if (MIN(one.weight, other.weight) < COPY_SURE)
        return;
    comparison->different |= is_significant(one.character) && is_significant(other.character);
    comparison->different |= letter_matters(first, at, other.character);
    if (is_letter(one.character) && is_letter(other.character)) {
        comparison->different |=
            comparison->last_change > 0 && at - comparison->last_change < SAME_WORD;
        comparison->last_change = at + 1;
    }
}

/* Whether these characters are whole words or the end, at any equivalent position of the gap. */
static bool is_whole_words(const struct copy *copy, size_t start, size_t end)
{
    for (;; start++, end++) {
        bool opens = copy_is_blank(character_at(copy, start - 1));
        uint32_t head = character_at(copy, start), next = character_at(copy, end);
        if (end >= copy->length || (opens && copy_is_blank(character_at(copy, end - 1))))
            return true;
        if (copy_is_blank(head) && next != '*' && !is_letter(next) && !sitor_is_digit(next))
            return true;
        uint32_t second = character_at(copy, start + 1);
        if (opens && end - start == 2 &&
            ((head == 'U' && second == 'N') || (head == U'Н' && second == U'Е')))
            return true; /* LIT and UNLIT */
        if (head != next)
            return false;
    }
}

/* The arguments are those of compare_gap. A blank beside another blank is no loss. */
static void count_lost(struct defects *defects, const struct copy *having, size_t start, size_t end,
                       const struct copy *lacking, size_t at)
{
    bool has_blank =
        copy_is_blank(character_at(lacking, at - 1)) || copy_is_blank(character_at(lacking, at));
    size_t *count = copy_gap_weight(lacking, at) > 0 ? &defects->lost : &defects->others;
    for (size_t i = start; i < end; i++)
        *count += having->chars[i].weight >= (having->is_merged ? 1 : COPY_SURE) &&
                  !(has_blank && copy_is_blank(having->chars[i].character));
}

/* These characters of one copy are missing from the other, before its place `at`. */
static void compare_gap(struct comparison *comparison, const struct copy *having, size_t start,
                        size_t end, const struct copy *lacking, size_t at)
{
    if (copy_gap_weight(lacking, at) < COPY_SURE)
        return;
    size_t sure = 0, digits = 0;
    for (size_t i = start; i < end; i++) {
        struct weighted_char letter = having->chars[i];
        if (letter.weight >= COPY_SURE && !copy_is_blank(letter.character)) {
            sure++;
            bool in_number = sitor_is_digit(character_at(having, i - 1)) &&
                             sitor_is_digit(character_at(having, i + 1));
            digits += is_significant(letter.character) || in_number;
        }
    }
    if (sure == 0)
        return;
    comparison->conflicts++;
    int cer = MAX(having->cer, lacking->cer);
    bool matters = digits > 0 || sure > 1;
    comparison->different |= sure > LONGEST_LOSS || (matters && cer == 0) ||
                             (digits > 0 && cer <= CER_SATISFACTORY) ||
                             (matters && is_whole_words(having, start, end));
}

static struct comparison compare(const struct copy *first, const struct copy *second,
                                 const struct edit_path *path)
{
    struct comparison comparison = {0};
    for (size_t at = 0, i = 0, j = 0, run; at < path->count; at += run) {
        enum edit_step step = path->steps[at];
        for (run = 1; step != STEP_BOTH && at + run < path->count; run++)
            if (path->steps[at + run] != step)
                break;
        if (step == STEP_BOTH) {
            compare_pair(&comparison, first, i, second->chars[j]);
        } else if (step == STEP_FIRST) {
            compare_gap(&comparison, first, i, i + run, second, j);
            count_lost(&comparison.defects[1], first, i, i + run, second, j);
        } else {
            compare_gap(&comparison, second, j, j + run, first, i);
            count_lost(&comparison.defects[0], second, j, j + run, first, i);
        }
        i += step == STEP_SECOND ? 0 : run;
        j += step == STEP_FIRST ? 0 : run;
    }
    return comparison;
}

bool align_copies(const struct copy *first, const struct copy *second, struct alignment *alignment)
{
    if (!gotoh_align(first, second, &alignment->path))
        return false;
    struct comparison comparison = compare(first, second, &alignment->path);
    double compared = (double)comparison.compared;
    double allowed = MIN(3 + compared / 50 + 2 * comparison.expected, compared / 4);
    alignment->agreed = comparison.agreed;
    alignment->conflicts = comparison.conflicts;
    memcpy(alignment->defects, comparison.defects, sizeof alignment->defects);
    if (!comparison.different && (double)comparison.conflicts <= allowed)
        return true;
    free(alignment->path.steps);
    return false;
}

bool align_messages(const struct message *first, const struct message *second,
                    struct defects defects[2])
{
    defects[0] = defects[1] = (struct defects){0};
    if (strcmp(first->text, second->text) == 0)
        return true;
    struct copy one = {0}, other = {0};
    struct alignment alignment;
    bool same = copy_read(&one, first) && copy_read(&other, second) &&
                align_copies(&one, &other, &alignment);
    if (same) {
        free(alignment.path.steps);
        memcpy(defects, alignment.defects, sizeof alignment.defects);
    }
    copy_free(&one);
    copy_free(&other);
    return same;
}
