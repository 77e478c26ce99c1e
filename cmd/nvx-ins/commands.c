#include "commands.h"

#include "bridge/annunciator.h"
#include "bridge/control.h"
#include "bridge/nrx.h"
#include "config/choices.h"
#include "db/masks.h"
#include "db/ship.h"

static void refuse_for_memory(const struct sentence *sentence, struct buffer *answer)
{
    sentence_add_nak(answer, sentence, NAK_UNAVAILABLE, "MEMORY FAILURE");
}

static void ask_for_replay(struct replay *replay, struct replay_request request,
                           const struct sentence *sentence, struct buffer *answer)
{
    if (!state_ready(replay->state))
        refuse_for_memory(sentence, answer);
    else if (!replay_add_request(replay, request))
        sentence_add_nak(answer, sentence, NAK_UNAVAILABLE, "TOO MANY REQUESTS");
}

static void handle_nrm(struct state *state, struct replay *replay, const struct sentence *nrm,
                       struct buffer *answer)
{
    struct mask_command command;
    if (!control_read_nrm(nrm, &command, answer))
        return;
    if (command.function == CONTROL_REPLAY) {
        ask_for_replay(replay, (struct replay_request){.khz = command.khz, .mask = command.mask},
                       nrm, answer);
        return;
    }
    struct mask mask = {command.has_stations ? command.mask.stations : MASKS_UNCHANGED,
                        command.has_subjects ? command.mask.subjects : MASKS_UNCHANGED};
    if (!masks_set(state, command.function - 1, command.khz, mask))
        refuse_for_memory(nrm, answer);
}

static void report_masks(struct state *state, const struct sentence *query, struct buffer *answer)
{
    for (int port = 0; port < MASK_PORTS; port++) {
        for (int index = 1; index <= NRX_FREQUENCIES; index++) {
            struct choices choices = choices_in_force(state, port, nrx_frequency(index), NULL);
            if (choices.unreadable) {
                refuse_for_memory(query, answer);
                return;
            }
            control_report_mask(port + 1, nrx_frequency(index), choices.mask, answer);
        }
    }
}

static void handle_fsi(struct state *state, const struct sentence *fsi, struct buffer *answer)
{
    double khz;
    if (!control_read_fsi(fsi, &khz, answer))
        return;
    if (!state_folder(state))
        sentence_add_nak(answer, fsi, NAK_CANNOT, "NO SECOND RECEIVER");
    else if (!ship_set_second_khz(state, khz))
        refuse_for_memory(fsi, answer);
}

void ins_commands_handle(struct state *state, struct replay *replay,
                         const struct sentence *sentence, struct buffer *answer)
{
    if (sentence_is(sentence, "NRM"))
        handle_nrm(state, replay, sentence, answer);
    else if (sentence_is(sentence, "FSI"))
        handle_fsi(state, sentence, answer);
    else if (sentence_is_query(sentence, "NRM"))
        report_masks(state, sentence, answer);
    else if (sentence_is_query(sentence, "NRX"))
        ask_for_replay(replay, (struct replay_request){.by_ins_mask = true}, sentence, answer);
    else if (sentence_is_query(sentence, "FSI"))
        control_report_frequency(ship_second_khz(state), answer);
    else if (sentence->query && !annunciator_answers(sentence))
        sentence_add_nak(answer, sentence, NAK_NO_SUCH_QUERY, "");
}
