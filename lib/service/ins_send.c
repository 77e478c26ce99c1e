#include "service/ins.h"

#include "archive/masks.h"
#include "archive/outbox.h"
#include "archive/ship.h"
#include "base/utc.h"
#include "bridge/nrx.h"
#include "host/cli.h"
#include "host/clock.h"
#include "service/ins_commands.h"

#include <math.h>
#include <stdlib.h>

enum { PATIENCE_S = 2, NOTE_EVERY_S = 5, CLOCK_TOLERANCE_S = 5 };

struct sender {
    const struct exchange_options *options;
    struct exchange exchange;
    struct state *state;
    struct outbox *outbox;
    struct replay replay;

    struct message message; /* under way, with a reference to its record; or that is NULL */
    size_t offset;
    bool written;
    int sequence;

    struct fix fix; /* the position that is still to be noted, or NaN */
    bool has_news;
    double note_at;
};

/* Until a mask has been chosen for the port, what to send is left to nvx-filter. */
static bool is_excluded(struct state *state, const struct message *message)
{
    struct mask mask = MASK_DEFAULT;
    masks_get(state, MASK_INS, message->khz, &mask);
    bool chosen = mask.stations != LETTERS_ALL || mask.subjects != SUBJECTS_DEFAULT;
    return chosen && mask_judge(mask, message) != MASK_CHOSEN;
}

static void take_record(void *self, json_t *record, const struct message *message)
{
    struct sender *sender = self;
    if (!message->record || message->update || is_excluded(sender->state, message))
        return;
    /* A national script goes as it was broadcast, which is what another receiver would send. */
    struct message as_sent = *message;
    as_sent.text = record_text(record, "raw", message->text);
    outbox_add(sender->outbox, &as_sent);
}

static const char *take_sentence(void *self, const struct sentence *sentence)
{
    struct sender *sender = self;
    struct buffer answer = {0};
    struct fix fix;
    if (fix_read(sentence, &fix)) {
        sender->has_news = true;
        if (!isnan(fix.latitude))
            sender->fix = fix;
    }
    ins_commands_obey(sender->state, &sender->replay, sentence, &answer);
    port_send(sender->exchange.port, PORT_URGENT, &answer);
    return NULL;
}

/* A time that this machine's clock has lately stamped is put right by the bridge's. */
static double true_time(const struct sender *sender, double received)
{
    double age = clock_utc() - received;
    double error = exchange_now(&sender->exchange).utc - clock_utc();
    bool ours = age > -MINUTE && age < 3 * DAY;
    return ours && fabs(error) > CLOCK_TOLERANCE_S ? received + ceil(error) : received;
}

static bool begin_message(struct sender *sender)
{
    struct message *message = &sender->message;
    json_t *record = json_incref(outbox_take(sender->outbox));
    if (!record && !(record = replay_next(&sender->replay)))
        return false;
    sender->written = message_read(message, record, clock_utc()) != NULL;
    message->text = record_text(record, "raw", message->text);
    message->received = true_time(sender, message->received);
    sender->offset = 0;
    return true;
}

static void end_message(struct sender *sender)
{
    json_decref(sender->message.record);
    sender->message.record = NULL;
    outbox_sent(sender->outbox);
}

static bool work(void *self)
{
    struct sender *sender = self;
    struct port *port = sender->exchange.port;
    while (port_is_free(port, PORT_MESSAGES) && (sender->message.record || begin_message(sender))) {
        if (sender->written) {
            end_message(sender);
            continue;
        }
        struct buffer group = {0};
        sender->written = nrx_write(&sender->message, sender->sequence, &sender->offset, &group);
        sender->sequence = (sender->sequence + 1) % 100;
        port_send(port, PORT_MESSAGES, &group);
    }
    /* A live receiver is never held up; a batch waits for the line, and so loses nothing. */
    sender->exchange.holds_input = !sender->options->stays && sender->message.record;
    return sender->message.record;
}

static void note_news(struct sender *sender)
{
    if (sender->has_news && sender->exchange.has_time)
        ship_set_utc(sender->state, exchange_now(&sender->exchange).utc);
    if (!isnan(sender->fix.latitude))
        ship_set_position(sender->state, sender->fix.latitude, sender->fix.longitude);
    sender->fix.latitude = NAN;
    sender->has_news = false;
    sender->note_at = clock_steady() + NOTE_EVERY_S;
}

static bool save(void *self)
{
    struct sender *sender = self;
    if (sender->has_news && clock_steady() >= sender->note_at)
        note_news(sender);
    return outbox_save(sender->outbox);
}

void ins_send(const struct exchange_options *options)
{
    static const struct exchange_party party = {take_record, take_sentence, work, save};
    struct sender *sender = cli_allocated(calloc(1, sizeof *sender));
    sender->options = options;
    sender->state = sender->replay.state = state_open_if_named(options->state);
    sender->fix.latitude = NAN;
    state_set_patience(sender->state, PATIENCE_S);
    bool durable = options->stays && state_folder(sender->state);
    sender->outbox = outbox_open(durable ? sender->state : NULL, options->port.place);
    exchange_run(&sender->exchange, options, &party, sender);
    note_news(sender);
    json_decref(sender->message.record);
    outbox_close(sender->outbox);
    state_close(sender->state);
    free(sender);
}
