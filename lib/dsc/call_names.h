/* The names of the command symbols in records (ITU-R M.493, Table A1-3). */
#ifndef NVX_DSC_CALL_NAMES_H
#define NVX_DSC_CALL_NAMES_H

enum call_table {
    CALL_FORMATS,
    CALL_CATEGORIES,
    CALL_TELECOMMANDS,
    CALL_SECOND_TELECOMMANDS,
    CALL_NATURES,
    CALL_ENDS,
};

/* Symbols that decide what may follow them. */
enum {
    CALL_POSITION_FOLLOWS = 55,
    CALL_UNABLE_TELECOMMAND = 104,
    CALL_END_TELECOMMAND = 105,
    CALL_ODD_NUMBER = 105, /* these two begin a telephone number, and give its number of digits */
    CALL_EVEN_NUMBER = 106,
    CALL_DISTRESS_ACK_TELECOMMAND = 110,
    CALL_RELAY_TELECOMMAND = 112,
    CALL_POSITION_TELECOMMAND = 121,
};

/* NULL for a symbol that has no name there. */
const char *call_name(enum call_table table, int symbol);

/* Takes a name in either case, or the symbol's number. -1 if it is neither. */
int call_symbol(enum call_table table, const char *name);

#endif
