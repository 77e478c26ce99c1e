#include "message/sender.h"

#include "message/mask.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    GROUND_WAVE_NM = 400,
    LIST_ERROR_NM = 25, /* the lists place a transmitter to tens of kilometres */
    HEADING_BYTES = 80,
    MAX_NAMED = 3,
};

static bool is_word_byte(char byte)
{
    return isalnum((unsigned char)byte) || byte == '*';
}

/* As whole words, which a line end may divide. */
static bool begins_with(const char *text, const char *phrase, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (toupper((unsigned char)phrase[i]) != (text[i] == '\n' ? ' ' : (unsigned char)text[i]))
            return false;
    return !is_word_byte(phrase[length - 1]) || !is_word_byte(text[length]);
}

/* Commas and brackets divide the phrases, as in "Ferndale (Wiarton)". */
static bool has_phrase(const char *text, size_t within, const char *phrases)
{
    while (*(phrases += strspn(phrases, " ,()"))) {
        size_t whole = strcspn(phrases, ",()"), length = whole;
        while (phrases[length - 1] == ' ')
            length--;
        for (size_t at = 0; at < within && text[at]; at++)
            if ((at == 0 || !is_word_byte(text[at - 1]) || !is_word_byte(*phrases)) &&
                begins_with(text + at, phrases, length))
                return true;
        phrases += whole;
    }
    return false;
}

static bool is_named(const struct station *station, const char *text)
{
    char navarea[48];
    snprintf(navarea, sizeof navarea, "NAVAREA %s,NAVAREA %d", navarea_numeral(station->navarea),
             station->navarea);
    return has_phrase(text, SIZE_MAX, station->name) ||
           has_phrase(text, SIZE_MAX, station->words) ||
           has_phrase(text, SIZE_MAX, station->country) || has_phrase(text, SIZE_MAX, navarea);
}

static void add_candidate(struct sender *sender, const struct station *station)
{
    if (sender->count < SENDER_MAX_CANDIDATES)
        sender->candidates[sender->count++] = station;
}

/* NaN if the position is unknown. */
static double distance_nm(const struct own_position *here, const struct station *station)
{
    return position_is_valid(here->position)
               ? position_distance_nm(here->position, station->position)
               : NAN;
}

static bool is_out_of_reach(const struct own_position *here, const struct station *station)
{
    return distance_nm(here, station) - here->doubt_nm > station_range_nm(station);
}

/* The candidates that the receiver's location supports. There may be none. */
static struct sender by_location(const struct sender *all, const struct own_position *here)
{
    struct sender near = {0};
    bool placed = position_is_valid(here->position);
    double nearest = INFINITY;
    for (size_t i = 0; i < all->count; i++)
        nearest = fmin(nearest, distance_nm(here, all->candidates[i]) + here->doubt_nm);
    for (size_t i = 0; i < all->count; i++) {
        const struct station *station = all->candidates[i];
        double rival_nm = fmax(2 * nearest, GROUND_WAVE_NM);
        if (placed ? !is_out_of_reach(here, station) &&
                         distance_nm(here, station) - here->doubt_nm <= rival_nm
                   : !here->navarea || here->navarea == station->navarea)
            add_candidate(&near, station);
    }
    return near;
}

static struct sender by_name(const struct sender *all, const char *text)
{
    struct sender named = {0};
    for (size_t i = 0; i < all->count; i++)
        if (is_named(all->candidates[i], text))
            add_candidate(&named, all->candidates[i]);
    return named;
}

/* A station with a wrong letter in the list may still give its name in the heading. */
static struct sender by_heading(const struct station_list *list, const struct message *message)
{
    struct sender named = {0};
    for (const struct station *at = list->stations; at < list->stations + list->count; at++)
        if (at->unconfirmed && station_is_on(at, message->khz) &&
            (has_phrase(message->text, HEADING_BYTES, at->name) ||
             has_phrase(message->text, HEADING_BYTES, at->words)))
            add_candidate(&named, at);
    return named;
}

static bool includes(const struct sender *sender, const struct station *station)
{
    for (size_t i = 0; i < sender->count; i++)
        if (sender->candidates[i] == station)
            return true;
    return false;
}

static struct sender choose_sender(const struct sender *all, const struct own_position *here,
                                   const char *text)
{
    struct sender near = by_location(all, here), named = by_name(all, text);
    struct sender both = by_location(&named, here);
    struct sender result = both.count ? both : named.count ? named : near.count ? near : *all;
    const struct station *best = result.candidates[0];

    /* A warning can name a distant place, so the name does not rule out a nearby station. */
    bool disputed = false;
    for (size_t i = 0; !includes(&near, best) && i < near.count; i++) {
        if (!(distance_nm(here, near.candidates[i]) > GROUND_WAVE_NM)) {
            add_candidate(&result, near.candidates[i]);
            disputed = true;
        }
    }
    bool placed = position_is_valid(here->position) || here->navarea;
    bool agreed = named.count > 0 && (placed || all->count == 1);
    bool close = distance_nm(here, best) + here->doubt_nm <= GROUND_WAVE_NM;
    if (result.count > 1 || disputed || (named.count == 0 && near.count == 0))
        result.certainty = SENDER_UNCERTAIN;
    else if (includes(&near, best) && (agreed || close) && !best->unconfirmed)
        result.certainty = SENDER_SURE;
    else
        result.certainty = SENDER_LIKELY;
    return result;
}

struct sender sender_identify(const struct station_list *list, const struct own_position *here,
                              const struct message *message)
{
    struct sender sender = {.certainty = SENDER_NONE};
    if (message->service == SERVICE_NAVTEX && list->count > 0) {
        sender = by_heading(list, message);
        bool headed = sender.count > 0;
        for (const struct station *at = list->stations; at < list->stations + list->count; at++)
            if (!headed && at->letter == message->station && station_is_on(at, message->khz))
                add_candidate(&sender, at);
        sender = sender.count ? choose_sender(&sender, here, message->text)
                              : (struct sender){.certainty = SENDER_UNLISTED};
    }
    bool located = sender.certainty >= SENDER_LIKELY && position_is_valid(here->position);
    const struct station *station = sender.candidates[0];
    sender.distance_nm = located ? distance_nm(here, station) : NAN;
    sender.bearing = located ? position_bearing(here->position, station->position) : NAN;
    return sender;
}

uint32_t sender_letters_beyond(const struct station_list *list, const struct own_position *here,
                               double khz, double range_nm)
{
    uint32_t beyond = 0, within = 0;
    for (const struct station *at = list->stations; at < list->stations + list->count; at++) {
        if (!station_is_on(at, khz))
            continue;
        double distance = distance_nm(here, at);
        if (!(distance - here->doubt_nm - LIST_ERROR_NM > range_nm))
            within |= at->unconfirmed ? LETTERS_ALL : mask_letter(at->letter);
        else if (distance + here->doubt_nm <= station_range_nm(at))
            beyond |= mask_letter(at->letter);
    }
    return list->incomplete ? 0 : beyond & ~within;
}

static void format_doubt(const struct sender *sender, struct buffer *text)
{
    buffer_add_text(text, "Sender uncertain: ");
    if (sender->count > MAX_NAMED)
        buffer_printf(text, "one of %zu", sender->count);
    for (size_t i = 0; sender->count <= MAX_NAMED && i < sender->count; i++)
        buffer_printf(text, "%s%s", sender->candidates[i]->name,
                      i + 2 < sender->count   ? ", "
                      : i + 1 < sender->count ? " or "
                                              : "");
    if (sender->count == 1)
        buffer_add_text(text, " is far off");
}

void sender_format(const struct sender *sender, struct buffer *text)
{
    if (sender->certainty == SENDER_UNLISTED)
        buffer_add_text(text, "Sender not in the station list");
    if (sender->certainty == SENDER_UNCERTAIN)
        format_doubt(sender, text);
    if (sender->certainty >= SENDER_LIKELY)
        buffer_printf(text, "%s %s", sender->certainty == SENDER_SURE ? "From" : "Probably from",
                      sender->candidates[0]->name);
    if (!isnan(sender->distance_nm))
        buffer_printf(text, ", %.0f NM, bearing %03ld", sender->distance_nm,
                      lround(sender->bearing) % 360);
}

void sender_short_name(const struct sender *sender, struct buffer *text)
{
    if (sender->certainty >= SENDER_LIKELY)
        buffer_add_text(text, sender->candidates[0]->name);
    if (sender->certainty != SENDER_NONE && sender->certainty != SENDER_SURE)
        buffer_add_text(text, "?");
}

json_t *sender_record(const struct sender *sender)
{
    static const char *const certainties[] = {NULL, "unlisted", "uncertain", "likely", "sure"};
    if (sender->certainty == SENDER_NONE)
        return NULL;
    json_t *record = json_pack("{ss}", "certainty", certainties[sender->certainty]);
    if (sender->certainty == SENDER_UNCERTAIN) {
        json_t *names = json_array();
        for (size_t i = 0; i < sender->count; i++)
            json_array_append_new(names, json_string(sender->candidates[i]->name));
        json_object_set_new(record, "candidates", names);
    } else if (sender->certainty >= SENDER_LIKELY) {
        const struct station *station = sender->candidates[0];
        record_set_text(record, "name", station->name);
        record_set_text(record, "country", station->country);
        record_set_text(record, "navarea", navarea_numeral(station->navarea));
        record_set_number(record, "latitude", station->position.latitude, 4);
        record_set_number(record, "longitude", station->position.longitude, 4);
        record_set_number(record, "distance_nm", sender->distance_nm, 0);
        record_set_number(record, "bearing", fmod(round(sender->bearing), 360), 0);
    }
    return record;
}
