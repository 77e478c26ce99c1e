/* A text as words, numbers and signs, for reading what it says. */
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
 * The caller frees the array. It has TOKEN_MARGIN ends at each end, so that a pattern can look
 * round without counting. NULL if memory ran out.
 */
struct token *token_split(const struct message *message);

/* Whether it is one of these words or signs, which have spaces between. */
bool token_is(const struct token *token, const char *choices);

bool token_is_number(const struct token *token, size_t least_digits, size_t most_digits);

/* Whether a sentence or a line has ended before it. */
bool token_follows_stop(const struct token *token);

#endif
