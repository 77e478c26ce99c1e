#include "merge/repeat.h"

#include "merge/align.h"

#include <math.h>
#include <string.h>

static size_t sure_chars(const struct message *message)
{
    return message->chars - message->errors;
}

/* A SafetyNET message is wanted again until it is clean. */
static bool is_settled(const struct message *message)
{
    return message_is_satisfactory(message) &&
           (message->service != SERVICE_SAFETYNET || message->errors == 0);
}

/* How far into the message a copy can be read: a fade at its end does not lengthen it. */
static size_t reach(const struct message *message)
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
        return reach(copy) > reach(than);
    return sure_chars(copy) > than->chars + MAX(8, than->chars / 25);
}

/* Each of two copies can add to the other: a clean beginning, and a ragged whole. */
static bool adds_to(const struct message *copy, const struct message *held)
{
    if (is_fuller(copy, held))
        return true;
    if (is_fuller(held, copy))
        return sure_chars(copy) > sure_chars(held);
    if (is_settled(copy) != is_settled(held))
        return is_settled(copy);
    if (!copy->whole || !held->whole)
        return copy->whole || sure_chars(copy) > sure_chars(held);
    return copy->errors < held->errors && copy->cer <= held->cer;
}

struct repeat_result repeat_classify(const struct message *message, struct repeat_copy *copies,
                                     size_t count)
{
    struct repeat_result verdict = {REPEAT_NEW, message->received};
    for (size_t i = 0; i < count && message->serial != 0; i++) {
        const struct message *held = &copies[i].message;
        if (fabs(message->received - copies[i].since) >= REPEAT_WINDOW ||
            held->service != message->service || align_differs(message, held))
            continue;
        if (!adds_to(message, held))
            return (struct repeat_result){REPEAT_DUPLICATE, copies[i].since};
        copies[i].superseded = !adds_to(held, message);
        if (is_settled(held) && !is_fuller(message, held))
            verdict = (struct repeat_result){REPEAT_UPDATE, copies[i].since};
        else if (verdict.kind == REPEAT_NEW)
            verdict.kind = REPEAT_BETTER;
    }
    /* SafetyNET repeats for weeks, and nvx-egc remembers it for longer than the window. */
    if (message->service == SERVICE_SAFETYNET && message->update)
        verdict.kind = REPEAT_UPDATE;
    return verdict;
}

bool repeat_is_usable(const struct message *message)
{
    return message->cer <= CER_USABLE || message->serial == 0 ||
           message->service == SERVICE_SAFETYNET ||
           message_is_distress_or_urgency(message->record, "priority");
}
