/* The service code (C2) and the address (C3) of an Inmarsat-C enhanced group call. */
#ifndef NVX_SAFETYNET_EGC_ADDRESS_H
#define NVX_SAFETYNET_EGC_ADDRESS_H

#include "geo/navarea.h"

#include <stddef.h>
#include <stdint.h>

enum egc_group {
    EGC_GENERAL,
    EGC_DISTRESS,
    EGC_SAR,
    EGC_WARNINGS,
    EGC_NAVAREA,
    EGC_COASTAL,
    EGC_CHARTS,
    EGC_SYSTEM,
    EGC_FLEETNET,
    EGC_GROUPS
};

extern const char *const egc_group_names[EGC_GROUPS];

enum { EGC_ADDRESS_MAX_BYTES = 4, EGC_ADDRESS_TEXT_SIZE = 24 };

struct egc_address {
    int code;
    enum egc_group group; /* a code that is not known counts as a general call, in doubt */
    enum { EGC_TO_ALL, EGC_TO_CIRCLE, EGC_TO_BOX, EGC_TO_NAVAREA, EGC_TO_COAST } form;
    bool in_doubt; /* then only code, group and hex mean anything */
    char hex[2 * EGC_ADDRESS_MAX_BYTES + 1];
    struct position origin; /* a circle's centre, or a box's south-west corner */
    int radius_nm, northward, eastward;
    int navarea;
    char station, subject; /* B1 and B2 of a coastal warning, or 0 */
};

/* The bytes are those of a packet's address field, after its leading byte. */
struct egc_address egc_address_read(int code, const uint8_t *bytes, size_t count);

/* As its originator writes it, such as 56N034W035; empty if it names no area. Returns text. */
char *egc_address_format(const struct egc_address *address, char text[EGC_ADDRESS_TEXT_SIZE]);

/* A lower bound on the distance to the area; 0 if the address is invalid or names no area. */
double egc_address_distance_nm(const struct egc_address *address, struct position ship);

#endif
