/* The repeat rules: whether a copy is new, better than the known copies, or a duplicate. */
#ifndef NVX_MERGE_REPEAT_H
#define NVX_MERGE_REPEAT_H

#include "base/utc.h"
#include "message/message.h"

enum { REPEAT_WINDOW = 66 * HOUR };

/* For how long copies are merged. Tomorrow's forecast may differ only where a copy has stars. */
static inline double repeat_merge_window(char subject)
{
    return subject == 'B' || subject == 'C' || subject == 'E' ? 13 * HOUR : REPEAT_WINDOW;
}

struct repeat_comparison {
    bool same_text;
    bool copy_adds, known_adds; /* whether each is in some way better than the other */
};

struct repeat_comparison repeat_compare(const struct message *copy, const struct message *known);

struct repeat_copy {
    struct message message;
    double since;    /* it counts within REPEAT_WINDOW of this, before or after */
    long long key;   /* the caller's */
    bool superseded; /* set by repeat_classify: the new copy replaces this one */
};

enum repeat_kind {
    REPEAT_NEW,
    REPEAT_BETTER,    /* longer or cleaner than copies that were not satisfactory */
    REPEAT_UPDATE,    /* cleaner than a satisfactory copy */
    REPEAT_DUPLICATE, /* it adds nothing */
};

struct repeat_result {
    enum repeat_kind kind;
    double since; /* for the new copy; for a duplicate, that of the known copy */
};

/* The copies have the message's frequency and id. */
struct repeat_result repeat_classify(const struct message *message, struct repeat_copy *copies,
                                     size_t count);

/* The 33 % rule, with its exceptions. */
bool repeat_is_usable(const struct message *message);

#endif
