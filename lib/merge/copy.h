/* A text for comparison: its characters, each with the weight of the evidence for it. */
#ifndef NVX_MERGE_COPY_H
#define NVX_MERGE_COPY_H

#include "message/message.h"

enum {
    COPY_SURE = 6,       /* the weight of a sure character, and of text without `sure` digits */
    COPY_CLEAR_LEAD = 3, /* odds of 30 to 1 settle a disagreement */
};

struct weighted_char {
    uint32_t character; /* '*' if unknown */
    int weight;         /* as a `sure` digit, but with no upper limit */
};

struct copy {
    struct weighted_char *chars;
    size_t length;
    bool whole;
    bool has_weights; /* the weights were measured */
    int copies;       /* how many receptions it was made from */
    bool is_merged;   /* by nvx-merge, so each character has already won a vote */
    int cer;
};

/* False if memory ran out, or the text is longer than MESSAGE_MAX_LENGTH. */
bool copy_read(struct copy *copy, const struct message *message);
void copy_free(struct copy *copy);

/* The weight of the evidence that nothing was sent just before this place. */
int copy_gap_weight(const struct copy *copy, size_t at);

bool copy_is_blank(uint32_t character);

#endif
