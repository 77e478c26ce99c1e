#include "safetynet/egc_joiner.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* A frame lasts 8.64 s, and a long call shares its frames with others. */
static const double TIMEOUT_S = 60, URGENT_TIMEOUT_S = 20, ENDED_TIMEOUT_S = 2;

static struct egc_call take(struct egc_joiner *joiner, size_t index)
{
    struct egc_call call = joiner->open[index].call;
    joiner->count--;
    memmove(&joiner->open[index], &joiner->open[index + 1],
            (joiner->count - index) * sizeof joiner->open[0]);
    return call;
}

static void deliver(struct egc_joiner *joiner, struct egc_call call)
{
    joiner->deliver(joiner->context, &call);
    egc_call_free(&call);
}

static double timeout_s(const struct egc_call *call)
{
    if (call->ended)
        return ENDED_TIMEOUT_S;
    return call->header.priority >= EGC_URGENCY ? URGENT_TIMEOUT_S : TIMEOUT_S;
}

/* The decoder's time counts too, so that a log read at once gives what it gave live. */
void egc_joiner_expire(struct egc_joiner *joiner, double now)
{
    for (size_t i = 0; i < joiner->count;) {
        const struct egc_open *open = &joiner->open[i];
        double by_decoder =
            open->heard_by_decoder ? joiner->decoder_time - open->heard_by_decoder : 0;
        if (fmax(now - open->heard, by_decoder) > timeout_s(&open->call))
            deliver(joiner, take(joiner, i));
        else
            i++;
    }
}

/* Returns joiner->count if there is no such call. */
static size_t find(const struct egc_joiner *joiner, const struct egc_header *header)
{
    char wanted[EGC_IDENTITY_SIZE], held[EGC_IDENTITY_SIZE];
    egc_call_identity(header, wanted);
    size_t i = 0;
    while (i < joiner->count &&
           strcmp(egc_call_identity(&joiner->open[i].call.header, held), wanted) != 0)
        i++;
    return i;
}

static size_t count_legible(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += isgraph((unsigned char)*text) && *text != '_';
    return count;
}

/* This happens if the program started in the middle of a call, or a datagram was lost. */
static bool has_more_than_parts(const struct egc_joiner *joiner, const struct egc_packet *joined)
{
    size_t index = find(joiner, &joined->header);
    if (index == joiner->count)
        return false;
    struct buffer parts = {0};
    egc_call_text(&joiner->open[index].call, &parts);
    bool more = count_legible(buffer_text(&joined->text)) > count_legible(buffer_text(&parts));
    buffer_free(&parts);
    return more;
}

/* SatDump sends a call twice: in packets, which show the gaps, and then joined. */
static bool is_duplicate_of_packets(struct egc_joiner *joiner, const struct egc_packet *packet)
{
    uint8_t *byte = &joiner->seen_as_packets[packet->header.number / 8];
    uint8_t bit = (uint8_t)(1U << packet->header.number % 8);
    bool seen = packet->header.prejoined && (*byte & bit);
    *byte = packet->header.prejoined ? *byte & ~bit : *byte | bit;
    return seen && !has_more_than_parts(joiner, packet);
}

static void join(struct egc_joiner *joiner, struct egc_call call, double now)
{
    size_t index = find(joiner, &call.header);
    if (index < joiner->count) {
        struct egc_call earlier = take(joiner, index);
        if (egc_call_agrees(&earlier, &call)) {
            egc_call_merge(&earlier, &call);
            egc_call_free(&call);
            call = earlier;
        } else {
            deliver(joiner, earlier);
        }
    }
    if (egc_call_is_complete(&call) || call.header.prejoined) {
        deliver(joiner, call);
        return;
    }
    if (joiner->count == EGC_MAX_OPEN)
        deliver(joiner, take(joiner, 0));
    joiner->open[joiner->count++] = (struct egc_open){call, now, joiner->decoder_time};
}

bool egc_joiner_add(struct egc_joiner *joiner, const struct egc_packet *packet, double now)
{
    if (packet->keeps_time && isfinite(packet->header.time))
        joiner->decoder_time = packet->header.time;
    egc_joiner_expire(joiner, now);
    if (packet->kind == EGC_OTHER || packet->kind == EGC_BULLETIN ||
        is_duplicate_of_packets(joiner, packet))
        return true;
    struct egc_call call;
    bool made = egc_call_from_packet(&call, packet);
    if (made)
        join(joiner, call, now);
    else
        egc_call_free(&call);
    return made;
}
