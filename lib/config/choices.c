#include "config/choices.h"

#include "bridge/cause.h"
#include "cli/error.h"
#include "cli/output.h"
#include "db/masks.h"

#include <math.h>
#include <string.h>

static bool applies(const struct choices *choices, double khz)
{
    return choices->khz == MASKS_ANY_KHZ || fabs(choices->khz - khz) < 0.0005;
}

/* Letters and a range replace each other, unless they are given together. */
static bool chooses_stations(const struct choices *choices)
{
    return choices->mask.stations != MASKS_UNCHANGED || choices->range_nm > 0;
}

static uint32_t chosen_letters(const struct choices *choices)
{
    return choices->mask.stations == MASKS_UNCHANGED ? LETTERS_ALL : choices->mask.stations;
}

static double range_in_force(const struct choices *choices, struct state *state, double khz)
{
    return applies(choices, khz) && chooses_stations(choices)
               ? choices->range_nm
               : ranges_get(state, choices->port, khz);
}

struct mask choices_in_force(const struct choices *choices, struct state *state, double khz)
{
    struct mask mask = {LETTERS_ALL, LETTERS_ALL};
    masks_get(state, choices->port, khz, &mask);
    if (applies(choices, khz) && chooses_stations(choices))
        mask.stations = chosen_letters(choices);
    if (applies(choices, khz) && choices->mask.subjects != MASKS_UNCHANGED)
        mask.subjects = choices->mask.subjects | SUBJECTS_MANDATORY;
    double range_nm = range_in_force(choices, state, khz);
    if (range_nm > 0 && choices->senders) {
        struct own_position here = senders_own_position(choices->senders);
        mask.stations &=
            ~sender_letters_beyond(senders_list(choices->senders), &here, khz, range_nm);
    }
    return mask;
}

enum mask_verdict choices_judge(const struct choices *choices, struct state *state,
                                const struct message *message)
{
    struct mask mask = choices_in_force(choices, state, message->khz);
    struct choices other = {.mask = {MASKS_UNCHANGED, MASKS_UNCHANGED},
                            .senders = choices->senders};
    for (other.port = 0; other.port < MASK_PORTS; other.port++)
        if (choices->sar_of[other.port] && cause_is_sar(message))
            mask.stations |= choices_in_force(&other, state, message->khz).stations;
    if (choices->all_sar && cause_is_sar(message) && message->station)
        mask.stations |= 1u << (message->station - 'A');
    return mask_judge(mask, message);
}

void choices_reset(const struct choices *choices, struct state *state)
{
    if (ranges_reset(state, choices->port, choices->khz))
        masks_reset(state, choices->port, choices->khz);
}

void choices_save(const struct choices *choices, struct state *state)
{
    struct mask mask = choices->mask;
    if (chooses_stations(choices))
        mask.stations = chosen_letters(choices);
    if (!masks_set(state, choices->port, choices->khz, mask))
        return;
    if (chooses_stations(choices))
        ranges_set(state, choices->port, choices->khz, choices->range_nm);
    if (choices->khz != MASKS_ANY_KHZ)
        return;
    double khz[MASKS_MAX_FREQUENCIES];
    size_t count = masks_frequencies(state, choices->port, khz);
    for (size_t i = 0; i < count; i++)
        cli_note("%.10g kHz has a choice of its own, which comes first", khz[i]);
}

static void show_letters(const char *label, uint32_t letters)
{
    char text[LETTERS_SIZE];
    output_printf("  %-18s %s\n", label, letters ? mask_format_letters(letters, text) : "none");
}

/* Letters that share a name share a line. */
static void show_subjects(const char *label, uint32_t subjects)
{
    show_letters(label, subjects);
    char text[LETTERS_SIZE];
    while (subjects) {
        const char *name = mask_subject_name(mask_format_letters(subjects, text)[0]);
        uint32_t alike = 0;
        for (const char *letter = text; *letter; letter++)
            if (strcmp(mask_subject_name(*letter), name) == 0)
                alike |= mask_letter(*letter);
        output_printf("    %s  %s%s\n", mask_format_letters(alike, text), name,
                      alike & SUBJECTS_MANDATORY ? " (always)" : "");
        subjects &= ~alike;
    }
}

static void show_range(const struct choices *choices, struct state *state, double khz)
{
    double range_nm = range_in_force(choices, state, khz);
    if (range_nm <= 0 || !choices->senders)
        return;
    char text[POSITION_TEXT_SIZE];
    struct position here = senders_own_position(choices->senders).position;
    output_printf("  %-18s %.10g NM", "range", range_nm);
    if (!position_is_valid(here))
        output_printf(", but no recent position: it excludes nothing\n");
    else
        output_printf(" from %s%s\n", position_format(here, text),
                      khz == MASKS_ANY_KHZ ? "; add --khz for its letters" : "");
}

static void show_frequency(const struct choices *choices, struct state *state, double khz,
                           const char *any)
{
    struct mask mask = choices_in_force(choices, state, khz);
    if (khz == MASKS_ANY_KHZ)
        output_printf("Port %s, %s\n", masks_port_names[choices->port], any);
    else
        output_printf("Port %s, %.10g kHz\n", masks_port_names[choices->port], khz);
    show_range(choices, state, khz);
    show_letters("stations chosen", mask.stations);
    show_letters("stations excluded", LETTERS_ALL & ~mask.stations);
    show_subjects("subjects chosen", mask.subjects);
    show_subjects("subjects excluded", LETTERS_ALL & ~mask.subjects);
}

void choices_show(const struct choices *choices, struct state *state)
{
    if (!state_ready(state))
        return;
    double khz[MASKS_MAX_FREQUENCIES];
    size_t count = choices->khz == MASKS_ANY_KHZ ? masks_frequencies(state, choices->port, khz) : 0;
    for (size_t i = 0; i < count; i++)
        show_frequency(choices, state, khz[i], NULL);
    show_frequency(choices, state, choices->khz,
                   count > 0 ? "every other frequency" : "every frequency");
}
