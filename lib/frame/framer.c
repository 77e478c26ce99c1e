#include "frame/framer.h"

#include "base/utf8.h"
#include "frame/delimiter.h"
#include "frame/section.h"
#include "message/error_burst.h"
#include "message/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    CAPACITY = MESSAGE_MAX_LENGTH + 3 * HEADER_MAX_LENGTH,
    /* NNNN, 5 s of phasing and a header take longer, so a gap this short hides no new message. */
    MAX_GAP_S = 7,
    STATUS_LEAD_S = 3,     /* by how much a status record may overtake the characters */
    DOUBT_TIMEOUT_S = 120, /* text that returns this soon may be under the same doubtful header */
    OVERLAP = 4,           /* a header this close behind one in doubt is the same header */
    SURE_UNKNOWN = 9,
};

struct framer {
    framer_output *output;
    void *context;
    bool unframed;

    struct section section; /* what the characters belong to */
    size_t count, scanned;  /* no header begins before scanned */
    bool after_nnnn;
    bool timed, waiting; /* waiting: the signal is lost, and may return */
    double next_time;
    struct frame_char chars[CAPACITY];
};

struct framer *framer_create(bool unframed, framer_output *output, void *context)
{
    struct framer *framer = calloc(1, sizeof *framer);
    if (framer) {
        framer->output = output;
        framer->context = context;
        framer->unframed = unframed;
    }
    return framer;
}

void framer_destroy(struct framer *framer)
{
    free(framer);
}

static void drop(struct framer *framer, size_t count)
{
    framer->count -= count;
    framer->scanned -= MIN(count, framer->scanned);
    memmove(framer->chars, framer->chars + count, framer->count * sizeof *framer->chars);
}

static void emit(struct framer *framer, size_t from, size_t to, const char *end)
{
    const struct frame_char *chars = framer->chars + from;
    if (!section_has_content(&framer->section, chars, to - from))
        return;
    json_t *record = section_record(&framer->section, chars, to - from, end, framer->unframed);
    framer->output(record, framer->context);
    json_decref(record);
}

/* Sends out as much as a record may hold, from this character on. Returns the characters that are
 * gone. */
static size_t cut(struct framer *framer, size_t from)
{
    size_t used = from + MESSAGE_MAX_LENGTH, to = used;
    while (to > from && framer->chars[to - 1].character == '\n')
        to--;
    emit(framer, from, to, "limit");
    if (framer->section.kind == SECTION_MESSAGE)
        framer->section.kind = SECTION_OVERFLOW;
    drop(framer, used);
    return used;
}

/* Sends out the text in the first `length` characters, and forgets `used` characters. */
static void finish(struct framer *framer, size_t length, size_t used, const char *end)
{
    size_t from = section_text_start(&framer->section, framer->chars, length);
    size_t to = section_text_end(framer->chars, from, length);
    if (to - from > MESSAGE_MAX_LENGTH) {
        size_t gone = cut(framer, from);
        finish(framer, length - gone, used - gone, end);
        return;
    }
    emit(framer, from, to, end);
    drop(framer, used);
    if (framer->section.kind != SECTION_IN_DOUBT || strcmp(end, "lost") != 0)
        framer->section.kind = SECTION_NO_HEADER;
}

/* The same when something other than a clear NNNN ends the text. */
static void finish_without_end(struct framer *framer, size_t used, const char *end)
{
    size_t length = used;
    bool finished = strcmp(end, "lost") != 0 && strcmp(end, "eof") != 0;
    bool has_nnnn = delimiter_end_of_input(framer->chars, used, finished, &length);
    finish(framer, length, used, has_nnnn ? "nnnn" : end);
}

static void open_section(struct framer *framer, const struct header *header)
{
    if (framer->section.kind == SECTION_IN_DOUBT && framer->scanned <= OVERLAP &&
        header->kind == HEADER_GOOD)
        drop(framer, framer->scanned);
    else if (framer->section.kind != SECTION_IN_DOUBT || framer->scanned > OVERLAP)
        finish_without_end(framer, framer->scanned, "header");

    if (header->kind == HEADER_IN_DOUBT) {
        framer->section.kind = SECTION_IN_DOUBT;
        framer->scanned++;
        return;
    }
    framer->section.kind = SECTION_MESSAGE;
    framer->section.time = framer->chars[0].time;
    memcpy(framer->section.id, header->id, sizeof header->id);
    drop(framer, header->length);
}

/* Looks for a header at each place from where enough of the line can be seen. */
static void scan(struct framer *framer, bool line_ended)
{
    while (framer->scanned + (line_ended ? 1 : HEADER_MAX_LENGTH) <= framer->count) {
        bool in_message = framer->section.kind == SECTION_MESSAGE;
        struct header header =
            delimiter_header(framer->chars, framer->count, framer->scanned, in_message);
        if (header.kind == HEADER_NONE)
            framer->scanned++;
        else
            open_section(framer, &header);
    }
}

static void add_char(struct framer *framer, struct frame_char received)
{
    if (framer->after_nnnn && received.character == 'N')
        return;
    framer->after_nnnn = false;
    if (framer->count == CAPACITY) {
        size_t from = section_text_start(&framer->section, framer->chars, HEADER_MAX_LENGTH);
        cut(framer, from);
    }
    framer->chars[framer->count++] = received;
    scan(framer,
         received.character == '\n' && !delimiter_await_identity(framer->chars, framer->count));

    size_t length;
    if (delimiter_end(framer->chars, framer->count, &length)) {
        finish(framer, length, framer->count, "nnnn");
        framer->after_nnnn = received.character == 'N';
    }
}

static void close_run(struct framer *framer, const char *end)
{
    scan(framer, true);
    finish_without_end(framer, framer->count, framer->waiting ? "lost" : end);
    framer->waiting = framer->after_nnnn = false;
}

/* Marks the characters that were lost while the signal was gone. */
static void fill_gap(struct framer *framer, double gap)
{
    framer->waiting = false;
    for (long i = 0; i < MAX(1, lround(gap / CHARACTER_SECONDS)); i++)
        add_char(framer, (struct frame_char){'*', 0, (float)CHARACTER_SECONDS, NAN,
                                             framer->next_time + (double)i * CHARACTER_SECONDS});
}

static void resume(struct framer *framer, const struct input_text *input_text)
{
    double gap = input_text->timed && framer->timed ? input_text->time - framer->next_time : NAN;
    bool same_channel = input_text->khz == framer->section.khz;
    if (framer->waiting && same_channel && gap > -1 && gap <= MAX_GAP_S)
        fill_gap(framer, gap);
    else if (framer->waiting || !same_channel)
        close_run(framer, "lost");
    if (framer->count == 0 && framer->section.kind == SECTION_IN_DOUBT &&
        (gap > DOUBT_TIMEOUT_S || !same_channel))
        framer->section.kind = SECTION_NO_HEADER;
    framer->section.khz = input_text->khz;
    framer->section.rated = input_text->sure != NULL;
    framer->timed = input_text->timed;
}

static void add_text(struct framer *framer, const struct input_text *input_text)
{
    const char *text = input_text->text;
    size_t length = utf8_length(text);
    if (length == 0)
        return;
    resume(framer, input_text);
    double each =
        input_text->seconds > 0 ? input_text->seconds / (double)length : CHARACTER_SECONDS;
    double step = input_text->timed ? each : 0;
    for (size_t i = 0; i < length; i++) {
        int sure = input_text->sure ? input_text->sure[i] - '0' : SURE_UNKNOWN;
        add_char(framer,
                 (struct frame_char){utf8_next(&text), sure, (float)each, (float)input_text->snr_db,
                                     input_text->time + (double)i * step});
    }
    framer->next_time = input_text->time + (double)length * step;
}

static void end_run(struct framer *framer, const char *end)
{
    size_t length;
    bool open = framer->count > 0 || framer->section.kind == SECTION_MESSAGE;
    if (strcmp(end, "lost") == 0 && framer->timed && open &&
        !delimiter_end_of_input(framer->chars, framer->count, false, &length))
        framer->waiting = true;
    else
        close_run(framer, end);
}

void framer_add(struct framer *framer, const struct input_text *input_text)
{
    add_text(framer, input_text);
    if (input_text->end)
        end_run(framer, input_text->end);
}

bool framer_is_in_message(const struct framer *framer)
{
    return framer->section.kind != SECTION_NO_HEADER;
}

void framer_tick(struct framer *framer, double time)
{
    if (framer->waiting && time > framer->next_time + MAX_GAP_S + STATUS_LEAD_S)
        close_run(framer, "lost");
}
