#include "bridge/control.h"

#include "bridge/nrx.h"
#include "hf/steering.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Equipment from before the status flag sends none. */
static bool is_command(const struct sentence *sentence, int flag_field)
{
    return sentence_field_is(sentence, flag_field, "C") ||
           sentence_field_is(sentence, flag_field, "");
}

static bool read_letters(const char *field, uint32_t *letters, bool *given)
{
    *given = *field;
    *letters = *given ? (uint32_t)strtoul(field, NULL, 16) & LETTERS_ALL : LETTERS_ALL;
    return !*given || (strspn(field, "0123456789ABCDEFabcdef") == 8 && !field[8]);
}

static const char *read_nrm_fields(const struct sentence *nrm, struct mask_command *command)
{
    command->function = (int)sentence_number(nrm, 1);
    command->khz = nrx_frequency(sentence_number(nrm, 2));
    if (command->function < 0 || command->function > CONTROL_LAST_FUNCTION)
        return "BAD FUNCTION CODE";
    if (command->khz == 0 && (command->function != CONTROL_REPLAY || *sentence_field(nrm, 2)))
        return "BAD FREQUENCY INDEX";
    if (nrm->count < 4 ||
        !read_letters(sentence_field(nrm, 3), &command->mask.stations, &command->has_stations) ||
        !read_letters(sentence_field(nrm, 4), &command->mask.subjects, &command->has_subjects))
        return "BAD MASK";
    return is_command(nrm, 5) || sentence_field_is(nrm, 5, "R") ? NULL : "BAD STATUS FLAG";
}

bool control_read_nrm(const struct sentence *nrm, struct mask_command *command,
                      struct buffer *answer)
{
    if (sentence_field_is(nrm, 5, "R") && sentence_number(nrm, 1) != CONTROL_REPLAY)
        return false;
    const char *wrong = read_nrm_fields(nrm, command);
    if (wrong)
        sentence_add_nak(answer, nrm, NAK_BAD_FIELD, wrong);
    return !wrong;
}

void control_report_mask(int function, double khz, struct mask mask, struct buffer *group)
{
    sentence_add(group, "NRM,%d,%d,%08X,%08X,R", function, nrx_frequency_index(khz),
                 (unsigned)mask.stations, (unsigned)mask.subjects);
}

bool control_read_fsi(const struct sentence *fsi, double *khz, struct buffer *answer)
{
    /* An FSI with a transmit frequency is meant for a transceiver. */
    if (!is_command(fsi, 5) || *sentence_field(fsi, 1))
        return false;
    *khz = (double)sentence_number(fsi, 2) / 10;
    /* 518 kHz belongs to the first receiver. */
    if (*khz == 424 || *khz == 486 || *khz == 490 || steering_is_hf_msi(*khz))
        return true;
    sentence_add_nak(answer, fsi, NAK_BAD_FIELD, "NOT A FREQUENCY OF THE SECOND RECEIVER");
    return false;
}

void control_report_frequency(double khz, struct buffer *group)
{
    if (khz > 0)
        sentence_add(group, "FSI,,%06ld,,0,R", lround(khz * 10));
    else
        sentence_add(group, "FSI,,,,0,R");
}
