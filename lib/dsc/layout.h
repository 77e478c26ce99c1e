/*
 * Divides a call into its fields, and checks their values (ITU-R M.493-14, Tables A1-4.1 to A1-6).
 * After the format specifier, the fields and their lengths in symbols are:
 *
 *     distress alert:  from(5) nature position(5) time(2) telecommand
 *     others:          [area(5) or to(5)] category from(5) telecommand, and then
 *       of distress:   casualty(5) nature position(5) time(2) telecommand
 *       of a position: telecommand position(5) 126 [time(2)]
 *       otherwise:     telecommand, and two frequencies(3 or 4 each) or 55 position(5)
 *
 * An automatic call then has a telephone number. The end of sequence comes last.
 */
#ifndef NVX_DSC_LAYOUT_H
#define NVX_DSC_LAYOUT_H

#include "dsc/call_names.h"
#include "dsc/symbols.h"

enum { DSC_MAX_FIELDS = 12 };

struct dsc_field {
    enum dsc_field_type {
        FIELD_COMMAND,
        FIELD_MMSI,
        FIELD_AREA,
        FIELD_POSITION,
        FIELD_TIME,
        FIELD_FREQUENCY,
        FIELD_NUMBER,
    } type;
    enum { FIELD_VALID, FIELD_EMPTY, FIELD_DOUBTFUL, FIELD_IMPOSSIBLE } state;
    const char *name;      /* in a record */
    enum call_table table; /* of a command */
    int first, count;      /* its symbols in the call; it may have been cut short */
    long long value;       /* the symbol of a command, or else the decimal digits */
};

struct dsc_layout {
    struct dsc_field fields[DSC_MAX_FIELDS];
    int count;
    bool possible; /* the standard allows every value, and the length of the call */
};

void dsc_layout_read(struct dsc_layout *layout, const struct dsc_call *call);

/* Whether the first telecommand is that of a distress relay or acknowledgement. */
bool dsc_has_casualty(int telecommand);

#endif
