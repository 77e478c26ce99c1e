#include "dsc/call_names.h"

#include "base/number.h"
#include "dsc/symbols.h"

#include <strings.h>

#define AT(symbol) [(symbol)-DSC_FIRST_COMMAND]

/* clang-format off */
static const char *const names[][DSC_SYMBOLS - DSC_FIRST_COMMAND] = {
    [CALL_FORMATS] = {
        AT(DSC_AREA) = "area", AT(DSC_ALERT) = "distress", AT(DSC_GROUP) = "group",
        AT(DSC_ALL_SHIPS) = "all-ships", AT(DSC_INDIVIDUAL) = "individual",
        AT(DSC_AUTOMATIC) = "automatic",
    },
    [CALL_CATEGORIES] = {
        AT(DSC_ROUTINE) = "routine", AT(106) = "business", AT(DSC_SAFETY) = "safety",
        AT(DSC_URGENCY) = "urgency", AT(DSC_DISTRESS) = "distress",
    },
    [CALL_TELECOMMANDS] = {
        AT(100) = "fm", AT(101) = "fm-duplex", AT(103) = "polling", AT(104) = "unable",
        AT(105) = "end-of-call", AT(106) = "data", AT(109) = "telephony",
        AT(110) = "distress-acknowledgement", AT(112) = "distress-relay", AT(113) = "fec",
        AT(115) = "arq", AT(118) = "test", AT(CALL_POSITION_TELECOMMAND) = "position",
    },
    [CALL_SECOND_TELECOMMANDS] = {
        AT(100) = "no-reason", AT(101) = "congestion", AT(102) = "busy", AT(103) = "queued",
        AT(104) = "barred", AT(105) = "no-operator", AT(106) = "operator-away",
        AT(107) = "disabled", AT(108) = "unable-channel", AT(109) = "unable-mode",
        AT(110) = "neutral-craft", AT(111) = "medical-transport", AT(112) = "pay-phone",
        AT(113) = "fax",
    },
    [CALL_NATURES] = {
        AT(100) = "fire", AT(101) = "flooding", AT(102) = "collision", AT(103) = "grounding",
        AT(104) = "listing", AT(105) = "sinking", AT(106) = "adrift", AT(107) = "undesignated",
        AT(108) = "abandoning", AT(109) = "piracy", AT(110) = "man-overboard",
        /* Section 8.1.1 gives 111 for it, and Table A1-3 gives 112. */
        AT(111) = "epirb", AT(112) = "epirb",
    },
    [CALL_ENDS] = {
        AT(DSC_ACK_RQ) = "request", AT(DSC_ACK_BQ) = "acknowledgement",
        AT(DSC_EOS) = "no-reply",
    },
};
/* clang-format on */

const char *call_name(enum call_table table, int symbol)
{
    bool command = symbol >= DSC_FIRST_COMMAND && symbol < DSC_SYMBOLS;
    return command ? names[table][symbol - DSC_FIRST_COMMAND] : NULL;
}

int call_symbol(enum call_table table, const char *name)
{
    for (int symbol = DSC_SYMBOLS - 1; symbol >= DSC_FIRST_COMMAND; symbol--)
        if (call_name(table, symbol) && strcasecmp(call_name(table, symbol), name) == 0)
            return symbol;
    long long number;
    return number_parse_integer(name, &number) && number >= 0 && number < DSC_SYMBOLS ? (int)number
                                                                                      : -1;
}
