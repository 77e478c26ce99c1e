/* Who may read, and who may change anything. Each check sends its own refusal. */
#ifndef NVX_WEB_ACCESS_H
#define NVX_WEB_ACCESS_H

#include "http.h"

enum { ACCESS_SECRET_SIZE = 201, ACCESS_ADDRESS_GROUPS = 251 };

/* Starts as {0}. */
struct access {
    struct buffer hosts;             /* each name has a comma before and after it */
    char secret[ACCESS_SECRET_SIZE]; /* empty if nothing may be changed */
    double penalty_ends[ACCESS_ADDRESS_GROUPS];
};

/* The names are separated by commas or spaces. False if one cannot be a host name. */
bool access_add_hosts(struct access *access, const char *names);

/* Adds localhost and the machine's own name. */
void access_add_local_hosts(struct access *access);

/* Ends the program if the file has no usable secret. */
void access_read_secret(struct access *access, const char *path);

/* Prevents DNS rebinding: another site's page must not reach this server under that site's name. */
bool access_check_host(const struct access *access, const struct http_request *request);

/* Requires the secret, and an Origin that is this server. */
bool access_check_change(struct access *access, const struct http_request *request);

#endif
