#include "geo/normalise.h"

#include "base/utf8.h"

#include <ctype.h>
#include <string.h>

static char normalise_character(uint32_t character)
{
    /* А to Я. The five that have no letter's code borrow one. */
    static const char RUSSIAN[] = "abwgdevzijklmnoprstufhchhhxyxeuq";
    if (character >= 0xFF01 && character <= 0xFF5E)
        character -= 0xFF01 - '!'; /* full width, as in Chinese */
    if (character >= 0x410 && character <= 0x44F)
        return RUSSIAN[(character - 0x410) % 32];
    if (character == '_' || character == UTF8_INVALID)
        return '*';
    if (character == '\t' || character == '\r' || character == 0xA0 || character == 0x3000)
        return ' ';
    if (character == 0xB0 || character == 0xBA || character == 0x2DA)
        return '^';
    if (character == 0x2019 || character == 0x201D || character == 0x2032 || character == 0x2033)
        return '\'';
    if ((character >= 0x2010 && character <= 0x2014) || character == 0x2212)
        return '-';
    if (character == 0x3001 || character == 0x3002)
        return ';';
    return (char)(character < 0x80 ? toupper((int)character) : '#');
}

/* The end of a Chinese word that names a shape, which is added in English; or NULL. */
static const char *normalise_chinese(const char *text, struct buffer *normalised)
{
    static const char *const WORDS[][2] = {
        {"连线范围", " " NORMALISED_AREA_SUFFIX " "},
        {"连线水域", " " NORMALISED_AREA_SUFFIX " "},
        {"连线海域", " " NORMALISED_AREA_SUFFIX " "},
        {"连线", " " NORMALISED_TRACK_SUFFIX " "},
        {"半径", " RADIUS "},
        {"扇形", " SECTOR "},
        {"圆弧", " ARC "},
        {"两侧", " EITHER SIDE "},
        {"海里", " NM "},
        {"米", " METRES "},
    };
    for (size_t i = 0; i < COUNT(WORDS) && (unsigned char)*text >= 0xE0; i++) {
        const char *at = text, *word = WORDS[i][0];
        for (; *word && *at == *word; word++)
            at += at[1] == '\n' && word[1] ? 2 : 1;
        if (!*word) {
            buffer_add_text(normalised, WORDS[i][1]);
            return at;
        }
    }
    return NULL;
}

/* Russian that was received without its shift: there S is north, and W is east. */
static bool is_russian_in_latin(const char *text, const char *end)
{
    static const char *const SIGNS[] = {"PRIP$|NAWIP$", "KARTA$|KNIGA$", "RAJON",  "OTM$",
                                        "MSK$",         "MORE$|MORQ$",   "PLAWANI"};
    int seen = 0;
    for (size_t i = 0; i < COUNT(SIGNS); i++)
        seen += words_find(text, end, SIGNS[i]) != NULL;
    return seen >= 2;
}

/* Repairs the words of shape, or a shape would be read as points. No other likely word fits. */
static void repair_shape_words(char *text)
{
    static const char *const WORDS[] = {"RADIUS",  "WITHIN",  "SECTOR",  "CORRIDOR", "EITHER",
                                        "BOUNDED", "BETWEEN", "JOINING", "CENTRED",  "CENTERED",
                                        "CIRCLE",  "BEARING", "BEARINGS"};
    enum { MAX_STARS = 2 };
    if (!strchr(text, '*'))
        return;
    for (char *at = text; *at; at++) {
        if (at > text && isalpha(at[-1]))
            continue;
        for (size_t i = 0; i < COUNT(WORDS); i++) {
            size_t fit = 0, stars = 0;
            for (; WORDS[i][fit] && (at[fit] == WORDS[i][fit] || at[fit] == '*'); fit++)
                stars += at[fit] == '*';
            if (!WORDS[i][fit] && stars <= MAX_STARS && !isalpha(at[fit]))
                memcpy(at, WORDS[i], fit);
        }
    }
}

/* TRAPPN is 54-00N without its figure shift, and PPTAPPE is 005-00E. */
static size_t unshifted_length(const char *at)
{
    static const char FIGURES[] = "PQWERTYUIO", TENS_OF_MINUTES[] = "PQWERT";
    size_t degrees = strspn(at, FIGURES);
    if ((degrees != 2 && (degrees != 3 || !strchr("PQ", *at))) || at[degrees] != 'A')
        return 0;
    const char *minutes = at + degrees + 1, *end = minutes;
    while (isupper(*end))
        end++;
    bool fits = end - minutes > 2 && strchr(TENS_OF_MINUTES, minutes[0]) &&
                strchr(FIGURES, minutes[1]) && strchr(degrees == 2 ? "NS" : "EW", end[-1]);
    if (!fits || end - minutes == 3)
        return fits ? (size_t)(end - at) : 0;
    bool has_decimals = end - minutes > 4 && strchr("MNA", minutes[2]) &&
                        minutes + 3 + strspn(minutes + 3, FIGURES) >= end - 1;
    return has_decimals ? (size_t)(end - at) : 0;
}

/* Marks such angles as damaged, so that an outline is not drawn without them. */
static void star_unshifted_angles(char *text)
{
    for (char *at = text; *at; at++)
        if (at == text || !isalpha(at[-1]))
            memset(at, '*', unshifted_length(at));
}

void normalise_text(const char *text, struct buffer *normalised)
{
    bool any_russian = false;
    while (*text) {
        const char *word_end = normalise_chinese(text, normalised);
        if (word_end) {
            text = word_end;
            continue;
        }
        char plain = normalise_character(utf8_next(&text));
        any_russian |= islower(plain) != 0;
        buffer_add(normalised, &plain, 1);
    }
    if (!normalised->bytes)
        return;
    repair_shape_words(normalised->bytes);
    star_unshifted_angles(normalised->bytes);
    if (any_russian ||
        !is_russian_in_latin(normalised->bytes, normalised->bytes + normalised->length))
        return;
    for (char *at = normalised->bytes; *at; at++)
        *at = (char)tolower(*at);
}

static const char *match_one(const char *at, const char *word)
{
    for (; *word && *word != '|'; word++) {
        if (*word == '$')
            return isalpha(*at) ? NULL : at;
        if (*word == ' ' && isspace(*at))
            at += strspn(at, " \n");
        else if (toupper(*at++) != *word)
            return NULL;
    }
    return at;
}

const char *words_match(const char *at, const char *words)
{
    /* For speed, only the keywords that begin with the right character are tried. */
    int first = isspace(*at) ? ' ' : toupper(*at);
    for (const char *word = words; first && (word = strchr(word, first)); word++) {
        const char *end = word == words || word[-1] == '|' ? match_one(at, word) : NULL;
        if (end)
            return end;
    }
    return NULL;
}

const char *words_find(const char *from, const char *to, const char *words)
{
    /* For speed: by the low five bits of a keyword's first character, those of its second. */
    uint32_t starts[32] = {0};
    for (const char *word = words; word; word = strchr(word, '|')) {
        word += *word == '|';
        starts[word[0] & 31] |= isalpha(word[1]) ? 1U << (word[1] & 31) : UINT32_MAX;
    }
    while (to-- > from)
        if (starts[to[0] & 31] >> (to[1] & 31) & 1 && isalpha(*to) &&
            (to == from || !isalpha(to[-1])) && words_match(to, words))
            return to;
    return NULL;
}
