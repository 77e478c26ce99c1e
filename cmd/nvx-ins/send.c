#include "ins.h"

#include "base/utc.h"
#include "bridge/fix.h"
#include "bridge/nrx.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "commands.h"
#include "config/choices.h"
#include "db/outbox.h"
#include "db/ship.h"
#include "db/status.h"
#include "render/signalk.h"
#include "signalk_feed.h"
#include "signalk_notify.h"

#include <math.h>
#include <stdlib.h>

enum { DB_TIMEOUT_S = 2, SAVE_FIX_EVERY_S = 5, CLOCK_TOLERANCE_S = 5, ACK_HOLD_S = 5 };

struct ins {
    const struct bridge_options *options;
    struct bridge_loop bridge;
    struct state *state;
    struct outbox *outbox;
    struct replay replay;

    struct message message; /* being sent; holds a reference to its record, or NULL */
    size_t offset;
    bool written;
    int sequence;

    struct fix fix; /* the position not yet saved, or NaN */
    bool fix_unsaved;
    double save_fix_at;

    /* For Signal K. */
    struct feed feed;
    struct notifier notifier;
    char own_context[SIGNALK_SELF_SIZE];
};

/* Until a mask has been chosen for the port, what to send is left to nvx-filter. */
static bool is_excluded(struct state *state, const struct message *message)
{
    struct choices choices = choices_in_force(state, MASK_INS, message->khz, NULL);
    /* A range is left to nvx-filter too, which may have been given another position. */
    struct mask mask = {choices.mask.stations | choices.out_of_range, choices.mask.subjects};
    bool chosen = mask.stations != LETTERS_ALL || mask.subjects != SUBJECTS_DEFAULT;
    return chosen && mask_judge(mask, message) != MASK_CHOSEN;
}

static void take_delta(struct ins *ins, const json_t *delta)
{
    struct position position;
    if (signalk_read_position(delta, ins->own_context, &position)) {
        ins->fix = (struct fix){NAN, position.latitude, position.longitude};
        ins->fix_unsaved = true;
    }
}

static void take_record(void *self, json_t *record, const struct message *message)
{
    struct ins *ins = self;
    bool signalk = ins->options->port.signalk;
    if (message->record && is_excluded(ins->state, message))
        return;
    if (signalk) {
        take_delta(ins, record);
        notifier_take(&ins->notifier, record, message);
    }
    if (!message->record || (message->update && !signalk))
        return;
    /* A national script goes as it was broadcast, which is what another receiver would send. */
    struct message as_sent = *message;
    as_sent.text = signalk ? message->text : record_text(record, "raw", message->text);
    outbox_add(ins->outbox, &as_sent);
}

static const char *take_sentence(void *self, const struct sentence *sentence)
{
    struct ins *ins = self;
    struct buffer answer = {0};
    struct fix fix;
    if (fix_read(sentence, &fix)) {
        ins->fix_unsaved = true;
        if (!isnan(fix.latitude))
            ins->fix = fix;
    }
    ins_commands_handle(ins->state, &ins->replay, sentence, &answer);
    port_send(ins->bridge.port, PORT_URGENT, &answer);
    return NULL;
}

/* Corrects a recent time stamp of the system clock with the bridge's time. */
static double corrected_time(const struct ins *ins, double received)
{
    double age = clock_utc() - received;
    double error = bridge_now(&ins->bridge).utc - clock_utc();
    bool ours = age > -MINUTE && age < 3 * DAY;
    return ours && fabs(error) > CLOCK_TOLERANCE_S ? received + ceil(error) : received;
}

static bool begin_message(struct ins *ins)
{
    struct message *message = &ins->message;
    json_t *record = json_incref(outbox_take(ins->outbox));
    bool stored = !record;
    if (stored && !(record = replay_next(&ins->replay)))
        return false;
    ins->written = message_read(message, record, clock_utc()) != NULL;
    if (!ins->written && ins->options->port.signalk) {
        if (stored)
            notifier_take_stored(&ins->notifier, message);
        feed_add(&ins->feed, message);
        ins->written = true;
    }
    message->text = record_text(record, "raw", message->text);
    message->received = corrected_time(ins, message->received);
    ins->offset = 0;
    return true;
}

static void end_message(struct ins *ins)
{
    json_decref(ins->message.record);
    ins->message.record = NULL;
    outbox_sent(ins->outbox);
}

/* Signal K also gets the messages that are no longer in force, to take them off its chart. */
static void greet(struct ins *ins)
{
    const struct port_name *name = &ins->options->port;
    if (name->replay || name->signalk)
        replay_add_request(&ins->replay, (struct replay_request){.by_ins_mask = true,
                                                                 .only_in_force = !name->signalk});
    if (name->signalk && (name->kind == PORT_TCP || name->kind == PORT_TCP_LISTEN)) {
        struct buffer line = {0};
        signalk_subscribe(&line);
        port_send(ins->bridge.port, PORT_URGENT, &line);
    }
}

/* The next NRX sentences or the next delta. False if there is nothing to send. */
static bool next_group(struct ins *ins, struct buffer *group)
{
    while (!feed_next(&ins->feed, group)) {
        if (!ins->message.record && !begin_message(ins))
            return false;
        if (ins->written && json_object_size(ins->feed.unsent) == 0) {
            end_message(ins);
        } else if (!ins->written) {
            ins->written = nrx_write(&ins->message, ins->sequence, &ins->offset, group);
            ins->sequence = (ins->sequence + 1) % 100;
            break;
        }
    }
    return true;
}

static bool step(void *self)
{
    struct ins *ins = self;
    struct port *port = ins->bridge.port;
    bool new_peer = port_take_new_peer(port);
    if (new_peer)
        greet(ins);
    bool notifying = ins->options->port.signalk && notifier_step(&ins->notifier, port, new_peer);
    for (struct buffer group = {0}; port_is_free(port, PORT_MESSAGES) && next_group(ins, &group);)
        port_send(port, PORT_MESSAGES, &group);
    /* A live receiver is never blocked. A batch run waits for the line, and so drops nothing. */
    ins->bridge.pause_input = !ins->options->outlives_input && ins->message.record;
    return ins->message.record || notifying;
}

static void save_fix(struct ins *ins)
{
    if (ins->fix_unsaved && ins->bridge.has_time)
        ship_set_utc(ins->state, bridge_now(&ins->bridge).utc);
    if (!isnan(ins->fix.latitude))
        ship_set_position(ins->state, ins->fix.latitude, ins->fix.longitude);
    ins->fix.latitude = NAN;
    ins->fix_unsaved = false;
    ins->save_fix_at = clock_monotonic() + SAVE_FIX_EVERY_S;
}

static bool save(void *self)
{
    struct ins *ins = self;
    if (ins->fix_unsaved && clock_monotonic() >= ins->save_fix_at)
        save_fix(ins);
    if (ins->bridge.port_status && ins->options->outlives_input)
        status_ensure(ins->state, ins->bridge.port_status);
    return outbox_save(ins->outbox);
}

void ins_send(const struct bridge_options *options)
{
    struct ins *ins = cli_allocated(calloc(1, sizeof *ins));
    ins->options = options;
    ins->state = ins->replay.state = options->state;
    ins->feed = (struct feed){ins->state, cli_allocated(json_object()),
                              .charted = cli_allocated(json_object())};
    ins->notifier = (struct notifier){ins->state, .entries = cli_allocated(json_object())};
    ins->fix.latitude = NAN;
    state_set_timeout(ins->state, DB_TIMEOUT_S);
    bool durable = options->outlives_input && state_folder(ins->state);
    ins->outbox = outbox_open(durable ? ins->state : NULL, &options->port);
    struct bridge_callbacks callbacks = {take_record, take_sentence, step, save,
                                         durable ? 0 : ACK_HOLD_S};
    bridge_loop_run(&ins->bridge, options, &callbacks, ins);
    save_fix(ins);
    json_decref(ins->message.record);
    outbox_close(ins->outbox);
    json_decref(ins->feed.unsent);
    json_decref(ins->feed.charted);
    json_decref(ins->notifier.entries);
    free(ins);
}
