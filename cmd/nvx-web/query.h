/* The parameters of a request. See nvx-web(1). */
#ifndef NVX_WEB_QUERY_H
#define NVX_WEB_QUERY_H

#include "db/listing.h"
#include "http.h"

struct query {
    struct listing listing; /* its words point into the request */
    double range_nm;        /* INFINITY for any */
    long long newest;       /* 0 for all */
    long long alert, revision;
    bool details, spectrum;
};

/*
 * The names are those that the path takes, each with a space before and after it. False, after a
 * reply that says why, if there is any other parameter or a wrong value.
 */
bool query_read(const struct http_request *request, const char *names, struct query *query);

#endif
