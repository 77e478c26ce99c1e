#include "access.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/input.h"
#include "port/net.h"

#include <arpa/inet.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MIN_SECRET_LENGTH = 8, HOST_SIZE = 256 };

/* Each wrong secret adds a penalty, and an address with too much unserved penalty must wait. */
static const double PENALTY_S = 10, MAX_PENALTY_S = 45;

bool access_add_hosts(struct access *access, const char *names)
{
    for (size_t length; *(names += strspn(names, ", ")); names += length) {
        length = strspn(names, NET_NAME_CHARACTERS);
        if (length == 0)
            return false;
        buffer_printf(&access->hosts, ",%.*s,", (int)length, names);
    }
    return true;
}

void access_add_local_hosts(struct access *access)
{
    char name[HOST_SIZE] = "";
    gethostname(name, sizeof name - 1);
    buffer_printf(&access->hosts, ",localhost,%s,%.*s.local,", name, (int)strcspn(name, "."), name);
}

void access_read_secret(struct access *access, const char *path)
{
    struct input *input = input_open(1, (char **)&path);
    struct line line;
    const char *text = input_line(input, &line) ? line.text + strspn(line.text, " \t") : "";
    size_t length = strlen(text), ascii = 0;
    while (length > 0 && strchr(" \t\r", text[length - 1]))
        length--;
    while (text[ascii] >= ' ' && text[ascii] <= '~')
        ascii++;
    if (length < MIN_SECRET_LENGTH || length >= ACCESS_SECRET_SIZE || ascii < length)
        cli_fail("%s: the first line must be the secret, of %d to %d ASCII characters", path,
                 MIN_SECRET_LENGTH, ACCESS_SECRET_SIZE - 1);
    memcpy(access->secret, text, length);
    input_close(input);
}

static bool is_own_host(const struct access *access, const char *host)
{
    bool bracketed = *host == '[';
    size_t length = bracketed ? strcspn(++host, "]") : strspn(host, NET_NAME_CHARACTERS);
    const char *port = host + length + (bracketed && host[length]);
    if (length == 0 || length >= HOST_SIZE ||
        (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")])))
        return false;
    char name[HOST_SIZE + 2];
    snprintf(name, sizeof name, "%.*s", (int)length, host);
    /* No other site can have an address as its name. */
    if (inet_pton(bracketed ? AF_INET6 : AF_INET, name, &(struct in6_addr){0}) == 1)
        return true;
    snprintf(name, sizeof name, ",%.*s,", (int)length - (host[length - 1] == '.'), host);
    return !bracketed && strcasestr(buffer_text(&access->hosts), name) && name[1] != ',';
}

bool access_check_host(const struct access *access, const struct http_request *request)
{
    const char *host = http_header(request, "Host");
    if (host && is_own_host(access, host))
        return true;
    http_reply_text(request, MHD_HTTP_FORBIDDEN,
                    "This server does not know that host name. Use its IP address, or add the "
                    "name with --hosts, or with hosts in the [web] section of nvx.conf.");
    return false;
}

/* https is for a server behind a proxy. */
static bool is_same_origin(const struct http_request *request)
{
    const char *origin = http_header(request, "Origin");
    if (!origin || (strncmp(origin, "http://", 7) != 0 && strncmp(origin, "https://", 8) != 0))
        return false;
    return strcasecmp(strchr(origin, '/') + 2, http_header(request, "Host")) == 0;
}

/* The comparison takes the same time however much of the secret is right. */
static bool has_secret(const struct access *access, const struct http_request *request)
{
    static const char SCHEME[] = "Bearer ";
    const char *header = http_header(request, "Authorization");
    char given[ACCESS_SECRET_SIZE + 1] = {0};
    if (header && strncasecmp(header, SCHEME, strlen(SCHEME)) == 0)
        snprintf(given, sizeof given, "%s", header + strlen(SCHEME));
    volatile int difference = 0;
    for (size_t i = 0; i < ACCESS_SECRET_SIZE; i++)
        difference |= given[i] ^ access->secret[i];
    return difference == 0;
}

static double *penalty_of(struct access *access, const struct in6_addr *address)
{
    unsigned group = 0;
    for (size_t i = 0; i < sizeof address->s6_addr; i++)
        group = (group * 256 + address->s6_addr[i]) % ACCESS_ADDRESS_GROUPS;
    return &access->penalty_ends[group];
}

bool access_check_change(struct access *access, const struct http_request *request)
{
    double now = clock_monotonic(), *penalty_ends = penalty_of(access, &request->address);
    if (!*access->secret) {
        http_reply_text(request, MHD_HTTP_FORBIDDEN,
                        "This server only reads, because its owner has set no secret.");
    } else if (!is_same_origin(request)) {
        http_reply_text(request, MHD_HTTP_FORBIDDEN, "The Origin header must name this server.");
    } else if (*penalty_ends - now > MAX_PENALTY_S) {
        http_reply_text(request, MHD_HTTP_TOO_MANY_REQUESTS,
                        "There were too many wrong secrets. Wait %.0f s.", PENALTY_S);
    } else if (!has_secret(access, request)) {
        *penalty_ends = fmax(*penalty_ends, now) + PENALTY_S;
        http_reply_text(request, MHD_HTTP_UNAUTHORIZED, "The secret is wrong or missing.");
    } else {
        return true;
    }
    return false;
}
