/* Stored messages that the bridge has asked for, fetched one by one as the line can take them. */
#ifndef NVX_INS_REPLAY_H
#define NVX_INS_REPLAY_H

#include "db/state.h"
#include "message/mask.h"

enum { REPLAY_MAX_REQUESTS = 8, REPLAY_MAX_MESSAGES = 3000 };

struct replay_request {
    bool by_ins_mask; /* in place of the rest */
    double khz;       /* 0 for any */
    struct mask mask;
    bool only_in_force;
};

/* Start with {.state = ...}. */
struct replay {
    struct state *state;
    struct replay_request requests[REPLAY_MAX_REQUESTS], current;
    size_t request_count;
    long long keys[REPLAY_MAX_MESSAGES]; /* still to send, the oldest last */
    size_t key_count;
};

/* False if too many requests are waiting. A duplicate of a waiting request is ignored. */
bool replay_add_request(struct replay *replay, struct replay_request request);

/* A new reference, or NULL when all requests are served. */
json_t *replay_next(struct replay *replay);

#endif
