/* Splits a message text into words, numbers and punctuation. */
#ifndef NVX_WARNING_TOKEN_H
#define NVX_WARNING_TOKEN_H

#include "message/message.h"

enum { TOKEN_SIZE = 32, TOKEN_MARGIN = 8 };

struct token {
    enum { TOKEN_END, TOKEN_WORD, TOKEN_NUMBER, TOKEN_SIGN, TOKEN_DOUBTFUL } kind;
    char text[TOKEN_SIZE]; /* in upper case */
    size_t length;         /* in bytes */
    int number;
    int line;    /* from 1 */
    bool joined; /* no blank comes before it, as with the 41 of GA41 */
};

/*
 * The caller frees the array. It has TOKEN_MARGIN tokens of kind TOKEN_END at each end, so that a
 * parser can look ahead and back without bounds checks. NULL if memory ran out.
 */
struct token *token_split(const struct message *message);

/* Whether the token is in this space-separated list of words or signs. */
bool token_is(const struct token *token, const char *choices);

bool token_is_number(const struct token *token, size_t least_digits, size_t most_digits);

/* Whether a sentence or a line has ended before it. */
bool token_follows_stop(const struct token *token);

#endif
