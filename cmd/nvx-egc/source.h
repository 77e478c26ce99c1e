/* A decoder's packets: from UDP, or from files one after another, or from standard input. */
#ifndef NVX_EGC_SOURCE_H
#define NVX_EGC_SOURCE_H

#include "port/net.h"
#include "safetynet/egc_packet.h"
#include "safetynet/json_stream.h"

struct egc_source {
    int fd; /* to poll; -1 at the end */
    bool datagrams;
    const char *name;
    char *const *paths; /* those still to come */
    int path_count;
    struct json_stream stream;
    size_t datagram_count, last_error_line;
};

/* Ends the program if the port cannot be opened. */
void egc_source_listen(struct egc_source *source, const struct net_address *address);
void egc_source_open(struct egc_source *source, int count, char *const *paths);
void egc_source_close(struct egc_source *source);

/* When fd is readable: reads once, and hands over each packet. Bad ones are reported. */
void egc_source_read(struct egc_source *source, void (*take)(void *, const struct egc_packet *),
                     void *context);

#endif
