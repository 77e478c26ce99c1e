/*
 * The address bytes:
 *
 *     NAVAREA    number
 *     coastal    number, B1, B2
 *     circle     south:1 latitude:7, longitude:8, west:1 radius in miles:15
 *     rectangle  south:1 latitude:7, longitude:8, west:1 degrees northward:7, degrees eastward:8
 */
#include "safetynet/egc_address.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>

enum { TRAILING_BYTES = 2, LARGEST_RADIUS_NM = 999 };

const char *const egc_group_names[EGC_GROUPS] = {
    "general", "distress", "sar", "warnings", "navarea", "coastal", "charts", "system", "fleetnet",
};

static const struct service_code {
    int code;
    enum egc_group group;
    int form;
    size_t bytes;
} CODES[] = {
    {0x00, EGC_GENERAL, EGC_TO_ALL, 0},     {0x02, EGC_FLEETNET, EGC_TO_ALL, 2},
    {0x04, EGC_WARNINGS, EGC_TO_BOX, 4},    {0x11, EGC_SYSTEM, EGC_TO_ALL, 1},
    {0x13, EGC_COASTAL, EGC_TO_COAST, 3},   {0x14, EGC_DISTRESS, EGC_TO_CIRCLE, 4},
    {0x23, EGC_SYSTEM, EGC_TO_ALL, 3},      {0x24, EGC_WARNINGS, EGC_TO_CIRCLE, 4},
    {0x31, EGC_NAVAREA, EGC_TO_NAVAREA, 1}, {0x33, EGC_FLEETNET, EGC_TO_ALL, 3},
    {0x34, EGC_SAR, EGC_TO_BOX, 4},         {0x44, EGC_SAR, EGC_TO_CIRCLE, 4},
    {0x72, EGC_FLEETNET, EGC_TO_ALL, 2},    {0x73, EGC_CHARTS, EGC_TO_ALL, 3},
};

/* An unknown code gives the entry of the general call. */
static const struct service_code *look_up(int code)
{
    for (size_t i = 0; i < COUNT(CODES); i++)
        if (CODES[i].code == code)
            return &CODES[i];
    return &CODES[0];
}

static bool read_circle_or_box(struct egc_address *address, const uint8_t *bytes)
{
    int latitude = bytes[0] & 0x7F, longitude = bytes[1];
    address->origin = (struct position){bytes[0] & 0x80 ? -latitude : latitude,
                                        bytes[2] & 0x80 ? -longitude : longitude};
    address->northward = bytes[2] & 0x7F;
    address->eastward = bytes[3];
    address->radius_nm = address->northward << 8 | address->eastward;
    if (!position_is_valid(address->origin))
        return false;
    if (address->form == EGC_TO_CIRCLE)
        return address->radius_nm > 0 && address->radius_nm <= LARGEST_RADIUS_NM;
    return address->northward > 0 && address->eastward > 0 &&
           address->origin.latitude + address->northward <= 90;
}

static bool is_capital(uint8_t byte)
{
    return (byte & 0x7F) >= 'A' && (byte & 0x7F) <= 'Z';
}

static bool read_area(struct egc_address *address, const uint8_t *bytes)
{
    if (address->form == EGC_TO_ALL)
        return true;
    if (address->form == EGC_TO_CIRCLE || address->form == EGC_TO_BOX)
        return read_circle_or_box(address, bytes);
    address->navarea = bytes[0];
    if (address->navarea < 1 || address->navarea > NAVAREA_COUNT)
        return false;
    if (address->form == EGC_TO_NAVAREA)
        return true;
    if (!is_capital(bytes[1]) || !is_capital(bytes[2]))
        return false;
    address->station = (char)(bytes[1] & 0x7F);
    address->subject = (char)(bytes[2] & 0x7F);
    return true;
}

struct egc_address egc_address_read(int code, const uint8_t *bytes, size_t count)
{
    const struct service_code *known = look_up(code);
    struct egc_address address = {.code = code, .group = known->group, .form = known->form};
    for (size_t i = 0; i < MIN(count, known->bytes); i++)
        snprintf(address.hex + 2 * i, 3, "%02x", bytes[i]);
    address.in_doubt = known->code != code || count != known->bytes + TRAILING_BYTES ||
                       !read_area(&address, bytes);
    return address;
}

char *egc_address_format(const struct egc_address *address, char text[EGC_ADDRESS_TEXT_SIZE])
{
    const size_t size = EGC_ADDRESS_TEXT_SIZE;
    struct position at = address->origin;
    *text = '\0';
    if (address->in_doubt || address->form == EGC_TO_ALL)
        return text;
    if (address->navarea) {
        snprintf(text, size, "%02d%.1s%.1s", address->navarea, &address->station,
                 &address->subject);
        return text;
    }
    int length =
        snprintf(text, size, "%02.0f%c%03.0f%c", fabs(at.latitude), at.latitude < 0 ? 'S' : 'N',
                 fabs(at.longitude), at.longitude < 0 ? 'W' : 'E');
    if (address->form == EGC_TO_CIRCLE)
        snprintf(text + length, size - length, "%03d", address->radius_nm);
    else
        snprintf(text + length, size - length, "%02d%03d", address->northward, address->eastward);
    return text;
}

double egc_address_distance_nm(const struct egc_address *address, struct position ship)
{
    if (address->in_doubt || address->form == EGC_TO_ALL)
        return 0;
    if (address->navarea)
        return navarea_distance_nm(address->navarea, ship);
    struct position at = address->origin;
    if (address->form == EGC_TO_CIRCLE)
        return fmax(position_distance_nm(at, ship) - address->radius_nm, 0);
    return geo_box_distance_nm((struct geo_box){at.latitude, at.latitude + address->northward,
                                                at.longitude, at.longitude + address->eastward},
                               ship);
}
