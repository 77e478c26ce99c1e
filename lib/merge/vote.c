#include "merge/vote.h"

#include "merge/ambiguity.h"

#include <stdlib.h>

enum {
    CANDIDATES = 3,
    MAX_WEIGHT = 1000,
};

struct place {
    struct weighted_char votes[CANDIDATES]; /* the heaviest first */
    int absent;                             /* the weight of the copies that have nothing here */
    int absent_before; /* that of a place before this one that was voted out, or 0 */
};

static bool is_same(uint32_t one, uint32_t other)
{
    return one == other || (copy_is_blank(one) && copy_is_blank(other));
}

static void vote(struct place *place, struct weighted_char weighted)
{
    if (weighted.character == '*')
        return;
    struct weighted_char *votes = place->votes;
    size_t at = 0;
    while (at < CANDIDATES - 1 && !is_same(votes[at].character, weighted.character))
        at++;
    if (is_same(votes[at].character, weighted.character))
        weighted = (struct weighted_char){votes[at].character,
                                          MIN(votes[at].weight + weighted.weight, MAX_WEIGHT)};
    else if (votes[at].weight > weighted.weight)
        return;
    for (; at > 0 && votes[at - 1].weight < weighted.weight; at--)
        votes[at] = votes[at - 1];
    votes[at] = weighted;
}

/* This removes a star that stood for a shift or a carriage return. */
static bool is_voted_out(const struct place *place)
{
    return place->absent - place->votes[0].weight >= COPY_CLEAR_LEAD;
}

static struct weighted_char winner(const struct place *places, size_t count, size_t at,
                                   bool has_weights)
{
    struct weighted_char best = places[at].votes[0];
    bool spare_blank = copy_is_blank(best.character) &&
                       ((at > 0 && copy_is_blank(places[at - 1].votes[0].character)) ||
                        (at + 1 < count && copy_is_blank(places[at + 1].votes[0].character)));
    /* A receiver loses characters far more often than it invents one that it measures as sure. */
    bool was_lost = has_weights && best.weight >= MAX(COPY_SURE, places[at].absent);
    int absent =
        was_lost ? MIN(places[at].absent, best.weight - COPY_CLEAR_LEAD) : places[at].absent;
    int against = MAX(places[at].votes[1].weight, spare_blank ? 0 : absent);
    best.weight -= against;
    return best.weight >= (against > 0 ? COPY_CLEAR_LEAD : 1) ? best
                                                              : (struct weighted_char){'*', 0};
}

static struct place join(struct place place, struct weighted_char weighted, int absent)
{
    vote(&place, weighted);
    place.absent = MIN(place.absent + absent, MAX_WEIGHT);
    return place;
}

/* The copy that does not lead may confirm a character or put it in doubt, but adds none. */
static struct place follow_leader(struct place joined, struct weighted_char leading)
{
    if (!is_same(joined.votes[0].character, leading.character))
        return (struct place){0};
    joined.absent = MIN(joined.absent, joined.votes[0].weight);
    return joined;
}

/* A copy whose star was voted out of a gap is no evidence that the gap is empty. */
static struct place new_place(const struct vote *vote, size_t at)
{
    int absent = vote->places ? vote->places[at].absent_before : 0;
    return (struct place){.absent = absent ? absent : copy_gap_weight(&vote->result, at)};
}

/* Returns the number of places. One more, after them, stands for the end. */
static size_t fill_places(const struct vote *vote, const struct copy *copy,
                          const struct edit_path *path, const unsigned char *leaders,
                          struct place *places)
{
    const struct weighted_char none = {'*', 0};
    size_t count = 0, i = 0, j = 0;
    int absent_before = 0;
    for (size_t at = 0; at < (path ? path->count : copy->length); at++) {
        enum edit_step step = path ? path->steps[at] : STEP_SECOND;
        struct weighted_char known = step == STEP_SECOND ? none : vote->result.chars[i];
        struct weighted_char weighted = step == STEP_FIRST ? none : copy->chars[j];
        struct place place = step == STEP_SECOND ? new_place(vote, i) : vote->places[i];
        place = join(place, weighted, step == STEP_FIRST ? copy_gap_weight(copy, j) : 0);
        if (path && leaders[at] != STEP_BOTH)
            place = follow_leader(place, leaders[at] == STEP_FIRST ? known : weighted);
        i += step != STEP_SECOND;
        j += step != STEP_FIRST;
        if (absent_before)
            place.absent_before = absent_before;
        absent_before = is_voted_out(&place) ? place.absent : 0;
        if (!absent_before)
            places[count++] = place;
    }
    places[count] = (struct place){.absent_before = absent_before};
    return count;
}

bool vote_add(struct vote *vote, const struct copy *copy, const struct edit_path *path)
{
    size_t most = (path ? path->count : copy->length) + 1;
    struct place *places = malloc(most * sizeof *places);
    struct copy result = {
        .chars = malloc(most * sizeof *result.chars),
        .whole = vote->result.whole || copy->whole,
        .has_weights = vote->result.has_weights || copy->has_weights,
        .copies = MIN(vote->result.copies + 1, MAX_WEIGHT),
    };
    unsigned char *leaders = path ? ambiguity_leaders(&vote->result, copy, path) : NULL;
    if (!places || !result.chars || (path && !leaders)) {
        free(leaders);
        free(places);
        copy_free(&result);
        return false;
    }
    result.length = fill_places(vote, copy, path, leaders, places);
    free(leaders);
    size_t errors = 0;
    for (size_t at = 0; at < result.length; at++) {
        result.chars[at] = winner(places, result.length, at, result.has_weights);
        errors += result.chars[at].character == '*';
    }
    result.cer = message_error_rate(errors, result.length);
    vote_free(vote);
    *vote = (struct vote){places, result};
    return true;
}

void vote_free(struct vote *vote)
{
    free(vote->places);
    copy_free(&vote->result);
    *vote = (struct vote){0};
}
