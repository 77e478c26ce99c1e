#include "merge/merger.h"

#include "base/hash.h"
#include "merge/align.h"
#include "merge/repeat.h"
#include "merge/vote.h"
#include "message/error_burst.h"
#include "message/script.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TEXTS = 1000,
    MAX_CHARACTERS = 300000,
    MAX_OF_ONE_IDENTITY = 8,
    MAX_RECEPTIONS = 32,    /* of one text, that are recognised when they come again */
    DISTINCTIVE_ERRORS = 3, /* two receptions hardly ever have this many in the same places */
    MIN_OVERLAP = 10,       /* per cent of the shorter copy */
};

struct fingerprint {
    unsigned long long hash;
    double received;
};

/* The copies of one message. */
struct text {
    char id[MESSAGE_ID_SIZE];
    double khz, first_received;
    double copies;
    struct fingerprint seen[MAX_RECEPTIONS]; /* a ring */
    size_t seen_count;
    struct vote vote;      /* on the letters that were sent */
    struct copy converted; /* the converted text, if the letters are Chinese code */
};

/* A copy as it comes, in the same two forms. */
struct arrival {
    struct message *message, sent;
    enum script script;
    struct copy chars, converted;
};

struct merger {
    struct text texts[MAX_TEXTS]; /* the oldest first */
    size_t count;
};

struct merger *merger_create(void)
{
    return calloc(1, sizeof(struct merger));
}

static void free_text(struct text *text)
{
    vote_free(&text->vote);
    copy_free(&text->converted);
}

static void forget(struct merger *merger, size_t at)
{
    free_text(&merger->texts[at]);
    merger->count--;
    memmove(&merger->texts[at], &merger->texts[at + 1], (merger->count - at) * sizeof(struct text));
}

void merger_destroy(struct merger *merger)
{
    for (size_t i = 0; merger && i < merger->count; i++)
        free_text(&merger->texts[i]);
    free(merger);
}

static bool has_identity(const struct text *text, const struct message *message)
{
    return text->khz == message->khz && strcmp(text->id, message->id) == 0;
}

static void evict(struct merger *merger, const struct message *message)
{
    size_t characters = message->chars, same_identity = 0;
    for (size_t at = merger->count; at-- > 0;) {
        const struct text *text = &merger->texts[at];
        characters += text->vote.result.length;
        if (characters > MAX_CHARACTERS ||
            (has_identity(text, message) && ++same_identity >= MAX_OF_ONE_IDENTITY))
            forget(merger, at);
    }
    if (merger->count == MAX_TEXTS)
        forget(merger, 0);
}

/* It is not enough that they do not differ. They must agree somewhere, or have equal lengths. */
static bool is_copy_of(const struct copy *known, const struct copy *copy, struct edit_path *path)
{
    struct alignment alignment;
    if (!align_copies(known, copy, &alignment))
        return false;
    *path = alignment.path;
    bool as_long = known->whole && copy->whole && known->length == copy->length;
    if ((alignment.agreed > 0 &&
         100 * alignment.agreed >= MIN_OVERLAP * MIN(known->length, copy->length)) ||
        (as_long && alignment.conflicts == 0))
        return true;
    free(path->steps);
    return false;
}

/* In Chinese code, another digit changes only one letter, which looks like a reception error. */
static bool converts_alike(const struct copy *known, const struct copy *converted)
{
    struct alignment alignment;
    if (!known->chars || !converted->chars)
        return true;
    if (!align_copies(known, converted, &alignment))
        return false;
    free(alignment.path.steps);
    return true;
}

/* How many known texts the copy could be of. The caller frees the path to the one found. */
static size_t find(struct merger *merger, const struct arrival *arrival, struct text **found,
                   struct edit_path *path)
{
    const struct message *message = arrival->message;
    double kept_s = repeat_merge_window(message->subject);
    size_t count = 0;
    for (struct text *text = merger->texts; text < merger->texts + merger->count; text++) {
        struct edit_path candidate;
        if (has_identity(text, message) &&
            fabs(message->received - text->first_received) <= kept_s &&
            converts_alike(&text->converted, &arrival->converted) &&
            is_copy_of(&text->vote.result, &arrival->chars, &candidate)) {
            free(path->steps);
            *path = candidate;
            *found = text;
            count++;
        }
    }
    return count;
}

static struct fingerprint fingerprint_of(const struct message *message)
{
    const char *sure =
        message->errors < DISTINCTIVE_ERRORS ? record_text(message->record, "sure", "") : "";
    return (struct fingerprint){hash_text(message->text) + hash_text(sure) + message->whole,
                                message->received};
}

/* Whether this reception was given before. Two good receptions may differ only in their times. */
static bool is_given_twice(const struct text *text, const struct message *message)
{
    struct fingerprint own = fingerprint_of(message);
    bool is_distinctive = message->errors >= DISTINCTIVE_ERRORS ||
                          strpbrk(record_text(message->record, "sure", ""), "012345");
    for (size_t i = 0; i < MIN(text->seen_count, MAX_RECEPTIONS); i++)
        if (text->seen[i].hash == own.hash &&
            (is_distinctive || text->seen[i].received == own.received))
            return true;
    return false;
}

static double copies_in(const struct message *message)
{
    return CLAMP(floor(record_number(message->record, "copies", 1)), 1, 1e6);
}

static void keep_converted(struct text *text, const struct arrival *arrival)
{
    copy_free(&text->converted);
    if (arrival->script == SCRIPT_CHINESE)
        copy_read(&text->converted, arrival->message);
}

static void remember(struct merger *merger, const struct arrival *arrival)
{
    const struct message *message = &arrival->sent;
    struct text text = {.khz = message->khz,
                        .first_received = message->received,
                        .copies = copies_in(message),
                        .seen = {fingerprint_of(message)},
                        .seen_count = 1};
    memcpy(text.id, message->id, sizeof text.id);
    evict(merger, message);
    if (!vote_add(&text.vote, &arrival->chars, NULL))
        return;
    keep_converted(&text, arrival);
    merger->texts[merger->count++] = text;
}

static void rewrite(const struct arrival *arrival, struct text *known)
{
    const struct copy *result = &known->vote.result;
    struct buffer text = {0}, sure = {0};
    for (size_t i = 0; i < result->length; i++) {
        buffer_add_char(&text, result->chars[i].character);
        buffer_add_char(&sure, (uint32_t)('0' + MIN(result->chars[i].weight, 9)));
    }
    json_t *record = arrival->message->record;
    if (!text.failed && !sure.failed) {
        const struct message *own = arrival->message;
        if (known->copies > copies_in(own))
            json_object_set_new(record, "last_copy",
                                json_pack("{sI sI si ss}", "chars", (json_int_t)own->chars,
                                          "errors", (json_int_t)own->errors, "cer", own->cer, "end",
                                          record_text(record, "end", "nnnn")));
        script_undo(record);
        record_set_text(record, "text", buffer_text(&text));
        record_set_number(record, "copies", known->copies, 0);
        record_set_number(record, "worst_s", error_burst_worst_s(buffer_text(&text), '*'), 2);
        if (result->has_weights)
            record_set_text(record, "sure", buffer_text(&sure));
        if (result->whole)
            record_set_text(record, "end", "nnnn");
        script_apply(record, arrival->script);
        message_read(arrival->message, record, arrival->sent.received);
        keep_converted(known, arrival);
    }
    buffer_free(&text);
    buffer_free(&sure);
}

static void join(struct text *text, const struct arrival *arrival, const struct edit_path *path)
{
    const struct message *message = &arrival->sent;
    /* One reception that comes twice would outvote a better one with its own errors. */
    if (!is_given_twice(text, message)) {
        if (!vote_add(&text->vote, &arrival->chars, path))
            return;
        text->seen[text->seen_count++ % MAX_RECEPTIONS] = fingerprint_of(message);
        text->copies += copies_in(message);
    }

    /* A readable part must not be replaced by a complete text that is unreadable. */
    const struct copy *result = &text->vote.result;
    if (result->length <= MESSAGE_MAX_LENGTH && result->cer <= MAX(message->cer, CER_USABLE))
        rewrite(arrival, text);
}

static void take(struct merger *merger, const struct arrival *arrival)
{
    record_set_number(arrival->message->record, "copies", copies_in(arrival->message), 0);
    struct text *text = NULL;
    struct edit_path path = {0};
    size_t found = find(merger, arrival, &text, &path);
    if (found == 0 && arrival->sent.errors < arrival->sent.chars)
        remember(merger, arrival);
    else if (found == 1)
        join(text, arrival, &path);
    free(path.steps);
}

void merger_add(struct merger *merger, struct message *message)
{
    json_t *sent = message->service == SERVICE_NAVTEX ? json_copy(message->record) : NULL;
    if (!sent)
        return;
    struct arrival arrival = {.message = message, .script = script_undo(sent)};
    if (!message_read(&arrival.sent, sent, message->received) &&
        copy_read(&arrival.chars, &arrival.sent) &&
        (arrival.script != SCRIPT_CHINESE || copy_read(&arrival.converted, message)))
        take(merger, &arrival);
    copy_free(&arrival.chars);
    copy_free(&arrival.converted);
    json_decref(sent);
}
