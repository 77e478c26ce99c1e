#include "charset/cyrillic.h"

#include "base/utf8.h"
#include "sitor/ccir476.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

/* The letters that have no code in the Russian case, and what a Latin receiver shows for them. */
static const wchar_t figure_case_letters[] = L"ЭШЩЮЧЁЪ", latin_signs[] = L"!&#'4EX";

static bool is_russian(uint32_t character)
{
    return (character >= L'А' && character <= L'Я') || character == L'Ё';
}

bool cyrillic_is_in(const char *text)
{
    for (uint32_t character; (character = utf8_next(&text));)
        if (is_russian(character))
            return true;
    return false;
}

bool cyrillic_could_be(const char *text)
{
    static const char *const english[] = {"THE",  "AND",    "OF",      "IN",      "AREA", "BUOY",
                                          "GALE", "LIGHT",  "WARNING", "CANCEL",  "WIND", "SEA",
                                          "MSG",  "VESSEL", "MESSAGE", "MESSAGES"};
    bool has_words = false;
    for (size_t length; *text; text += MAX(length, 1)) {
        length = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ*");
        has_words |= isalpha((unsigned char)*text) != 0;
        for (size_t i = 0; i < COUNT(english); i++)
            if (strlen(english[i]) == length && strncmp(text, english[i], length) == 0)
                return false;
    }
    return has_words;
}

static wchar_t from_latin(uint32_t character)
{
    const wchar_t *sign = character ? wmemchr(latin_signs, (wchar_t)character, 4) : NULL;
    if (sign || character == L'£')
        return sign ? figure_case_letters[sign - latin_signs] : L'Щ';
    uint8_t code = ccir_code(character, CASE_LETTERS, true);
    return (wchar_t)(code ? ccir_character(code, CASE_CYRILLIC, true) : character);
}

static bool is_vowel(wchar_t character)
{
    return character && wcschr(L"АЕИОУЫЭЮЯ", character);
}

/* A figure must never become a letter, as it would in 4А, 4КМ, 4ИЮНЯ or 36.4В. */
static bool is_che(const wchar_t *four)
{
    static const wchar_t *const openings[] = {
        L"АС", L"АЙ", L"АЛ", L"АЩ", L"ЕР", L"ЕЛ", L"ЕТ", L"ЕМ", L"ЕГ",  L"ЕС",  L"ЕЧ",
        L"ИС", L"ИТ", L"ИК", L"ИН", L"ИР", L"УК", L"УВ", L"УД", L"РЕЗ", L"ЛЕН", L"ТОБ"};
    bool after_letter = is_russian((uint32_t)four[-1]),
         before_letter = is_russian((uint32_t)four[1]);
    if (after_letter && before_letter)
        return true;
    if (after_letter)
        return is_vowel(four[-1]) && is_russian((uint32_t)four[-2]) &&
               !(four[1] && wcschr(L"0123456789*-/", four[1])) &&
               !(four[1] && wcschr(L".,", four[1]) && four[2] >= '0' && four[2] <= '9');
    if (four[-1] >= '0' && four[-1] <= '9')
        return false;
    for (size_t i = 0; i < COUNT(openings); i++)
        if (wcsncmp(four + 1, openings[i], wcslen(openings[i])) == 0)
            return true;
    return wcsncmp(four + 1, L"ТО", 2) == 0 && !is_russian((uint32_t)four[3]);
}

void cyrillic_read(const char *letters, struct buffer *text)
{
    enum { MARGIN = 2 }; /* is_che looks so far back */
    wchar_t *wide = calloc(strlen(letters) + MARGIN + 1, sizeof *wide);
    if (!wide) {
        text->failed = true;
        return;
    }
    bool shifted = cyrillic_is_in(letters);
    wchar_t *at = wide + MARGIN;
    for (uint32_t character; (character = utf8_next(&letters));)
        *at++ = shifted ? (wchar_t)character : from_latin(character);
    for (at = wide + MARGIN; *at; at++)
        buffer_add_char(text, *at == '4' && is_che(at) ? L'Ч' : (uint32_t)*at);
    free(wide);
}

void cyrillic_as_sent(const char *text, struct buffer *sent)
{
    for (uint32_t character; (character = utf8_next(&text));)
        buffer_add_char(sent, character == L'Ч' ? '4' : character);
}

void cyrillic_to_latin(const char *text, struct buffer *latin)
{
    for (uint32_t character; (character = utf8_next(&text));) {
        const wchar_t *special = wcschr(figure_case_letters, (wchar_t)character);
        if (special)
            character = (uint32_t)latin_signs[special - figure_case_letters];
        else if (is_russian(character))
            character =
                ccir_character(ccir_code(character, CASE_CYRILLIC, true), CASE_LETTERS, true);
        buffer_add_char(latin, character);
    }
}
