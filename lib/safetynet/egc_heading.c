#include "safetynet/egc_heading.h"

#include "safetynet/egc_address.h"

static const char *const WORDS[EGC_GROUPS] = {
    " call to all ships", " distress alert",    " search and rescue",
    " warning",           " NAVAREA/METAREA",   " coastal warning",
    " chart correction",  ": a system message", ": a FleetNET call",
};

void egc_heading_add(const json_t *record, struct buffer *text)
{
    const char *address = record_text(record, "address", NULL);
    const json_t *missing = json_object_get(record, "missing");
    bool in_doubt = record_flag(record, "address_in_doubt");
    buffer_add_text(text, "SafetyNET");
    for (int group = in_doubt ? EGC_GENERAL + 1 : EGC_GENERAL; group < EGC_GROUPS; group++)
        if (record_text_is(record, "group", egc_group_names[group]))
            buffer_add_text(text, WORDS[group]);
    if (address || in_doubt)
        buffer_printf(text, " %s", address ? address : "(address in doubt)");
    for (size_t i = 0; i < json_array_size(missing); i++)
        buffer_printf(text, "%s %lld", i == 0 ? "\nPackets missing:" : ",",
                      (long long)json_integer_value(json_array_get(missing, i)));
    /* Only a message that the decoder joined has ended with no count of its packets. */
    if (json_object_get(record, "code") && record_text_is(record, "end", "nnnn") &&
        !json_object_get(record, "packets"))
        buffer_add_text(text, "\nGaps, if any, are not marked");
    buffer_add_text(text, "\n");
}
