#include "show.h"

#include "cli/output.h"
#include "config/config_overrides.h"
#include "config/own_position.h"
#include "geo/navarea.h"

#include <string.h>

#define LABEL "  %-18s "

static void show_letters(const char *label, uint32_t letters)
{
    char text[LETTERS_SIZE];
    output_printf(LABEL "%s\n", label, letters ? mask_format_letters(letters, text) : "none");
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

static void show_range(struct state *state, double range_nm, double khz)
{
    char text[POSITION_TEXT_SIZE];
    struct position here = own_position_now(state).position;
    output_printf(LABEL "%.10g NM", "range", range_nm);
    if (!position_is_valid(here))
        output_printf(", but no recent position: it excludes nothing\n");
    else
        output_printf(" from %s%s\n", position_format(here, text),
                      khz == MASKS_ANY_KHZ ? "; add --khz for its letters" : "");
}

static void show_frequency(struct state *state, enum mask_port port, double khz,
                           const struct choice_request *option, const char *any)
{
    struct choices choices = choices_in_force(state, port, khz, option);
    if (khz == MASKS_ANY_KHZ)
        output_printf("Port %s, %s\n", masks_port_names[port], any);
    else
        output_printf("Port %s, %.10g kHz\n", masks_port_names[port], khz);
    output_printf(LABEL "%s\n", "stations set by",
                  choices_source_name(state, choices.stations_source));
    if (choices.range_nm > 0)
        show_range(state, choices.range_nm, khz);
    show_letters("stations chosen", choices.mask.stations);
    show_letters("stations excluded", LETTERS_ALL & ~choices.mask.stations);
    output_printf(LABEL "%s\n", "subjects set by",
                  choices_source_name(state, choices.subjects_source));
    show_subjects("subjects chosen", choices.mask.subjects);
    show_subjects("subjects excluded", LETTERS_ALL & ~choices.mask.subjects);
}

void show_port(struct state *state, enum mask_port port, const struct choice_request *option)
{
    double khz[MASKS_MAX_FREQUENCIES];
    size_t count = option->khz == MASKS_ANY_KHZ ? masks_frequencies(state, port, khz) : 0;
    for (size_t i = 0; i < count; i++)
        show_frequency(state, port, khz[i], option, NULL);
    show_frequency(state, port, option->khz, option,
                   count > 0 ? "every other frequency" : "every frequency");
}

static void show_position(struct state *state)
{
    char text[POSITION_TEXT_SIZE];
    struct own_position here = own_position_now(state);
    if (position_is_valid(here.position))
        output_printf(LABEL "%s\n", "position", position_format(here.position, text));
    else if (here.navarea)
        output_printf(LABEL "NAVAREA %s\n", "position", navarea_numeral(here.navarea));
    else
        output_printf(LABEL "not known\n", "position");
    if (position_is_valid(here.position) || here.navarea)
        output_printf(LABEL "%s\n", "position set by", own_position_source(state));
}

static void show_section(struct state *state, json_t *section, const char *title)
{
    if (!section)
        return;
    output_printf("%s, set by %s\n", title, config_overrides_source(state));
    const char *key;
    json_t *value;
    json_object_foreach (section, key, value)
        output_printf(LABEL "%s\n", key, record_text(section, key, ""));
}

void show_common(struct state *state)
{
    const struct state_sources *sources = state_sources(state);
    json_t *overrides = config_overrides_in_force(state);
    show_section(state, json_object_get(overrides, "alerts"), "Alerts");
    show_section(state, json_object_get(overrides, "screen"), "Screen");
    json_decref(overrides);
    output_printf("All ports\n" LABEL "%s\n", "state folder", sources->folder);
    output_printf(LABEL "%s\n", "folder set by", sources->folder_source);
    if (!state_folder(state))
        output_printf(LABEL "not created yet\n", "database");
    show_position(state);
}
