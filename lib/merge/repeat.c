#include "merge/repeat.h"

#include "merge/align.h"

#include <math.h>
#include <string.h>

static size_t sure_chars(const struct message *message)
{
    return message->chars - message->errors;
}

/* A SafetyNET message is wanted again until it is clean. */
static bool needs_no_repeat(const struct message *message)
{
    return message_is_satisfactory(message) &&
           (message->service != SERVICE_SAFETYNET || message->errors == 0);
}

/* How far into the message a copy can be read: a fade at its end does not lengthen it. */
static size_t readable_length(const struct message *message)
{
    size_t tail = 0;
    for (size_t end = strlen(message->text); end > 0 && strchr("*_ \n", message->text[end - 1]);
         end--)
        tail++;
    return message->chars - tail;
}

/* Whole copies differ a little in length, by what noise adds and a fade miscounts. */
static bool is_fuller(const struct message *copy, const struct message *than)
{
    if (!than->whole)
        return readable_length(copy) > readable_length(than);
    return sure_chars(copy) > than->chars + MAX(8, than->chars / 25);
}

/* Each of two copies can add to the other: one may be clean, and the other longer. */
static bool adds_to(const struct message *copy, struct defects of_copy, const struct message *known,
                    struct defects of_known)
{
    if (is_fuller(copy, known) || of_known.lost > 0)
        return true;
    if (is_fuller(known, copy))
        return sure_chars(copy) > sure_chars(known);
    if (needs_no_repeat(copy) != needs_no_repeat(known))
        return needs_no_repeat(copy);
    if (!copy->whole || !known->whole)
        return copy->whole || sure_chars(copy) > sure_chars(known);
    return copy->errors + of_copy.others < known->errors + of_known.others &&
           (copy->cer <= known->cer || of_known.others > 0);
}

struct repeat_comparison repeat_compare(const struct message *copy, const struct message *known)
{
    struct defects defects[2];
    if (known->service != copy->service || !align_messages(copy, known, defects))
        return (struct repeat_comparison){0};
    return (struct repeat_comparison){.same_text = true,
                                      .copy_adds = adds_to(copy, defects[0], known, defects[1]),
                                      .known_adds = adds_to(known, defects[1], copy, defects[0])};
}

struct repeat_result repeat_classify(const struct message *message, struct repeat_copy *copies,
                                     size_t count)
{
    struct repeat_result result = {REPEAT_NEW, message->received};
    for (size_t i = 0; i < count && message->serial != 0; i++) {
        const struct message *known = &copies[i].message;
        if (fabs(message->received - copies[i].since) >= REPEAT_WINDOW)
            continue;
        struct repeat_comparison comparison = repeat_compare(message, known);
        if (!comparison.same_text)
            continue;
        if (!comparison.copy_adds)
            return (struct repeat_result){REPEAT_DUPLICATE, copies[i].since};
        copies[i].superseded = !comparison.known_adds;
        if (needs_no_repeat(known) && !is_fuller(message, known))
            result = (struct repeat_result){REPEAT_UPDATE, copies[i].since};
        else if (result.kind == REPEAT_NEW)
            result.kind = REPEAT_BETTER;
    }
    /* SafetyNET repeats for weeks, and nvx-egc remembers it for longer than the window. */
    if (message->service == SERVICE_SAFETYNET && message->update)
        result.kind = REPEAT_UPDATE;
    return result;
}

bool repeat_is_usable(const struct message *message)
{
    return message->cer <= CER_USABLE || message->serial == 0 ||
           message->service == SERVICE_SAFETYNET ||
           message_is_distress_or_urgency(message->record, "priority");
}
