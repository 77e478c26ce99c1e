/* The repeat rules: whether a copy is new, better, an update or needless beside those held. */
#ifndef NVX_MERGE_REPEAT_H
#define NVX_MERGE_REPEAT_H

#include "base/utc.h"
#include "message/message.h"

enum { REPEAT_WINDOW = 66 * HOUR };

struct repeat_copy {
    struct message message;
    double since;    /* it counts within REPEAT_WINDOW of this, before or after */
    long long key;   /* the caller's */
    bool superseded; /* set by repeat_classify: the new copy makes this one needless */
};

enum repeat_kind {
    REPEAT_NEW,
    REPEAT_BETTER,    /* fuller or cleaner than copies that left something to wish for */
    REPEAT_UPDATE,    /* cleaner than a satisfactory copy */
    REPEAT_DUPLICATE, /* it adds nothing */
};

struct repeat_result {
    enum repeat_kind kind;
    double since; /* for the new copy; if it is held, of the copy that holds it */
};

/* The copies have the message's frequency and id. */
struct repeat_result repeat_classify(const struct message *message, struct repeat_copy *copies,
                                     size_t count);

/* The 33 % rule, with its exceptions. */
bool repeat_is_usable(const struct message *message);

#endif
