#include "message/mask.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

uint32_t mask_letter(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? 1U << (letter - 'A') : 0;
}

enum mask_verdict mask_judge(struct mask mask, const struct message *message)
{
    if (message->service != SERVICE_NAVTEX)
        return MASK_CHOSEN;
    if (!(mask.stations & mask_letter(message->station)))
        return MASK_STATION_EXCLUDED;
    if (message->serial == 0 ||
        ((mask.subjects | SUBJECTS_MANDATORY) & mask_letter(message->subject)))
        return MASK_CHOSEN;
    return MASK_SUBJECT_EXCLUDED;
}

static uint32_t letter_in_either_case(char letter)
{
    return mask_letter((char)toupper((unsigned char)letter));
}

bool mask_parse_letters(const char *text, uint32_t *letters)
{
    *letters = strcasecmp(text, "all") == 0 ? LETTERS_ALL : 0;
    if (*letters || strcasecmp(text, "none") == 0)
        return true;
    for (; *text; text++) {
        /* "Niton" is a name, and does not mean the stations N, I, T and O. */
        if (mask_letter(*text) && strspn(text + 1, "abcdefghijklmnopqrstuvwxyz") >= 2)
            return false;
        if (*text == ',' || *text == ' ')
            continue;
        uint32_t first = letter_in_either_case(*text), last = first;
        if (text[1] == '-')
            last = letter_in_either_case(*(text += 2));
        if (!first || last < first)
            return false;
        *letters |= 2 * last - first;
    }
    return true;
}

char *mask_format_letters(uint32_t letters, char text[LETTERS_SIZE])
{
    char *end = text;
    for (int letter = 'A'; letter <= 'Z'; letter++)
        if (letters & mask_letter((char)letter))
            *end++ = (char)letter;
    *end = '\0';
    return text;
}

struct subject {
    const char *name, *title;
};

static struct subject describe(char letter)
{
    static const struct subject subjects[] = {
        {"navigational warnings", "Navigational warning"},
        {"meteorological warnings", "Meteorological warning"},
        {"ice reports", "Ice report"},
        {"search and rescue, piracy, tsunami", "Search and rescue, piracy or tsunami"},
        {"meteorological forecasts", "Meteorological forecast"},
        {"pilot and VTS messages", "Pilot or VTS message"},
        {"AIS messages", "AIS message"},
        {"LORAN messages", "LORAN message"},
        ['J' - 'A'] = {"satellite navigation messages", "Satellite navigation message"},
        {"other electronic navaid messages", "Electronic navaid message"},
        {"further navigational warnings", "Navigational warning"},
        ['V' - 'A'] = {"special services", "Special service"},
        ['Z' - 'A'] = {"no messages on hand", "No messages on hand"},
    };
    int at = (letter > 'V' && letter < 'Z' ? 'V' : letter) - 'A';
    return mask_letter(letter) && subjects[at].name
               ? subjects[at]
               : (struct subject){"not allocated", "Subject not allocated"};
}

const char *mask_subject_name(char subject)
{
    return describe(subject).name;
}

const char *mask_subject_title(char subject)
{
    return describe(subject).title;
}
