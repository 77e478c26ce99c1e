#include "render/signalk.h"

#include "base/hash.h"
#include "base/random.h"
#include "base/utc.h"
#include "base/utf8.h"
#include "render/chart.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_PART_BYTES = 48000, /* of text as JSON, so that a delta fits in a UDP datagram */
    MAX_NOTE_BYTES = 4000,
    MAX_MARKS = 64, /* notes or regions of one message; the others are left out */
    MAX_REGION_BYTES = 40000,
};

/* A key of a path may hold only letters, digits and underscores. */
static void append_key(char path[SIGNALK_PATH_SIZE], const char *words)
{
    size_t length = strlen(path);
    for (; *words && length + 1 < SIGNALK_PATH_SIZE; words++)
        path[length++] = isalnum((unsigned char)*words) ? *words : '_';
    path[length] = '\0';
}

/* How many bytes of the text make at most `limit` bytes of JSON. It cuts between characters. */
static size_t fitting_length(const char *text, size_t limit)
{
    const char *end = text;
    for (size_t used = 0; *end;) {
        const char *next = end;
        uint32_t character = utf8_next(&next);
        bool short_escape = character == '\n' || character == '"' || character == '\\';
        used += short_escape ? 2 : character < ' ' ? 6 : (size_t)(next - end);
        if (used > limit)
            break;
        end = next;
    }
    return (size_t)(end - text);
}

void signalk_add_message(const struct message *message, json_t *values)
{
    static const char *const fields[] = {"id",       "station", "subject",  "serial",    "service",
                                         "priority", "khz",     "received", "cer",       "errors",
                                         "end",      "snr_db",  "update",   "cancelled", "expired"};
    const char *text = message->text;
    for (int part = 1; *text || part == 1; part++) {
        char path[SIGNALK_PATH_SIZE], key[64];
        snprintf(path, sizeof path, "communication.navtex.%.0f.", floor(message->khz));
        snprintf(key, sizeof key, part > 1 ? "%s %d" : "%s", message->id, part);
        append_key(path, key);
        json_t *value = json_object();
        for (size_t i = 0; i < COUNT(fields); i++)
            json_object_set(value, fields[i], json_object_get(message->record, fields[i]));
        size_t length = fitting_length(text, MAX_PART_BYTES);
        json_object_set_new(value, "text", json_stringn(text, length));
        text += length;
        record_set_number(value, "part", *text || part > 1 ? (double)part : NAN, 0);
        json_object_set_new(values, path, value);
    }
}

struct chart_writer {
    const struct message *message;
    json_t *values;
    struct random identifiers; /* seeded by the message, so that it always gets the same UUIDs */
    char title[128];
    json_t *description;
};

/* Returns the value, which has the fields that notes and regions share. */
static json_t *add_resource(struct chart_writer *writer, const char *type)
{
    unsigned long long high = random_next(&writer->identifiers);
    unsigned long long low = random_next(&writer->identifiers);
    char path[SIGNALK_PATH_SIZE];
    snprintf(path, sizeof path, "resources.%s.%08llx-%04llx-4%03llx-a%03llx-%012llx", type,
             high >> 32, high >> 16 & 0xFFFF, high & 0xFFF, low >> 52, low & 0xFFFFFFFFFFFF);
    json_t *value = json_pack("{ss sO}", "name", writer->title, "description", writer->description);
    return json_object_set_new(writer->values, path, value) == 0 ? value : NULL;
}

static void add_note(struct chart_writer *writer, struct position at)
{
    json_t *note = add_resource(writer, "notes");
    record_set_text(note, "title", writer->title); /* version 1 of the specification has no name */
    record_set_text(note, "mimeType", "text/plain");
    json_object_set_new(note, "position",
                        json_pack("{sf sf}", "latitude", at.latitude, "longitude", at.longitude));
}

static bool add_region(struct chart_writer *writer, json_t *geometry)
{
    if (!strstr(record_text(geometry, "type", ""), "Polygon") ||
        json_dumpb(geometry, NULL, 0, JSON_COMPACT) > MAX_REGION_BYTES)
        return false;
    json_object_set_new(
        add_resource(writer, "regions"), "feature",
        json_pack("{ss sO s{}}", "type", "Feature", "geometry", geometry, "properties"));
    return true;
}

/* Chart apps may show a description as HTML, so it gets no character that could begin markup. */
static json_t *describe(const char *text)
{
    struct buffer plain = {0};
    const char *end = text + fitting_length(text, MAX_NOTE_BYTES);
    while (text < end) {
        uint32_t character = utf8_next(&text);
        buffer_add_char(&plain, character == '<' ? L'‹' : character == '>' ? L'›' : character);
    }
    buffer_add_text(&plain, *text ? " [the message is longer]" : "");
    json_t *description = json_string(buffer_text(&plain));
    buffer_free(&plain);
    return description;
}

/* A region gets one note. Signal K has no lines, so a track gets a note at each point. */
static void add_shapes(struct chart_writer *writer, const struct shapes *shapes)
{
    json_t *features = chart_features(writer->message, shapes);
    size_t limit = json_object_size(writer->values) + MAX_MARKS;
    for (size_t i = 0; i < shapes_count(shapes) && json_object_size(writer->values) < limit; i++) {
        const struct shape *shape = shapes_at(shapes, i);
        bool region = add_region(writer, json_object_get(json_array_get(features, i), "geometry"));
        for (size_t point = 0; point < (region ? 1 : MIN(shape->count, MAX_MARKS)); point++)
            add_note(writer, shapes_points(shapes, shape)[point]);
    }
    json_decref(features);
}

void signalk_add_chart(const struct message *message, json_t *values)
{
    struct shapes shapes;
    if (chart_is_weather(message))
        return;
    if (shapes_read(&shapes, message->text, message->whole)) {
        uint64_t seed =
            hash_text(message->text) + 31 * hash_text(message->id) + (uint64_t)message->khz;
        struct chart_writer writer = {message, values, {seed}, "", describe(message->text)};
        bool partial =
            shapes.incomplete || shapes.positions.length > MAX_MARKS * sizeof(struct position);
        snprintf(writer.title, sizeof writer.title, "NAVTEX %s%s", message->id,
                 partial ? " (incomplete: read the text)" : "");
        add_shapes(&writer, &shapes);
        json_decref(writer.description);
    }
    shapes_free(&shapes);
}

char *signalk_notification_path(enum alert_kind kind, const char *label,
                                char path[SIGNALK_PATH_SIZE])
{
    bool is_fault = alert_class(kind)->is_fault;
    snprintf(path, SIGNALK_PATH_SIZE, "notifications.navtex.%s", is_fault ? "fault." : "");
    append_key(path, is_fault ? alert_class(kind)->name : "");
    append_key(path, is_fault && *label ? " " : "");
    append_key(path, label);
    return path;
}

json_t *signalk_notification(enum alert_kind kind, const char *label, const char *detail)
{
    return json_pack("{ss s[ss] so}", "state", kind == ALERT_SAR ? "alarm" : "warn", "method",
                     "visual", "sound", "message",
                     json_sprintf("NAVTEX: %s%s%s: %s", alert_class(kind)->text, *label ? ", " : "",
                                  label, detail));
}

json_t *signalk_cleared(const json_t *notification)
{
    return json_pack("{ss s[] ss}", "state", "normal", "method", "message",
                     record_text(notification, "message", ""));
}

void signalk_delta(const char *path, const json_t *value, double now, struct buffer *line)
{
    char time[UTC_TEXT_SIZE];
    json_t *delta = json_pack("{ss s[{ss ss s[{ss sO}]}]}", "context", "vessels.self", "updates",
                              "$source", "nvx", "timestamp", utc_format_ms(now, time), "values",
                              "path", path, "value", value);
    record_format(delta, line);
    json_decref(delta);
}

void signalk_subscribe(struct buffer *line)
{
    buffer_add_text(line, "{\"context\":\"vessels.self\",\"subscribe\":[{\"path\":"
                          "\"navigation.position\",\"policy\":\"instant\",\"minPeriod\":5000}]}\n");
}

bool signalk_read_position(const json_t *delta, char self[SIGNALK_SELF_SIZE],
                           struct position *position)
{
    const char *name = record_text(delta, "self", NULL);
    if (name)
        snprintf(self, SIGNALK_SELF_SIZE, "%s%s", strncmp(name, "vessels.", 8) ? "vessels." : "",
                 name);
    /* The positions of AIS targets come on the same path. */
    const char *context = record_text(delta, "context", "vessels.self");
    if (strcmp(context, "vessels.self") != 0 && (!*self || strcmp(context, self) != 0))
        return false;
    bool found = false;
    size_t i, k;
    json_t *update, *item;
    json_array_foreach (json_object_get(delta, "updates"), i, update) {
        json_array_foreach (json_object_get(update, "values"), k, item) {
            const json_t *value = json_object_get(item, "value");
            struct position given = {record_number(value, "latitude", NAN),
                                     record_number(value, "longitude", NAN)};
            if (record_text_is(item, "path", "navigation.position") && position_is_valid(given)) {
                *position = given;
                found = true;
            }
        }
    }
    return found;
}
