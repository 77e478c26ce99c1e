#include "sitor/ccir476.h"

#include <uchar.h>

const uint8_t ccir_codes[CCIR_CODES] = {
    0x47, 0x72, 0x1D, 0x53, 0x56, 0x1B, 0x35, 0x69, 0x4D, 0x17, 0x1E, 0x65,
    0x39, 0x59, 0x71, 0x2D, 0x2E, 0x55, 0x4B, 0x74, 0x4E, 0x3C, 0x27, 0x3A,
    0x2B, 0x63, 0x78, 0x6C, 0x5C, 0x5A, 0x36, 0x6A, 0x0F, 0x33, 0x66,
};

/* By the letter that shares the code; '_' prints nothing. */
static const char32_t latin[] = U"ABCDEFGHIJKLMNOPQRSTUVWXYZ";
static const char32_t figures[] = U"-?:_3___8_().,9014'57=2/6+";
static const char32_t cyrillic[] = U"АБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗ";
static const char32_t russian_figures[] = U"-?:_3ЭШЩ8Ю().,9014'57=2/6+";

static const char32_t *alphabet(enum ccir_case in_case, bool russian)
{
    if (in_case == CASE_FIGURES)
        return russian ? russian_figures : figures;
    return in_case == CASE_CYRILLIC ? cyrillic : latin;
}

uint8_t ccir_shift(enum ccir_case to)
{
    static const uint8_t shifts[CASE_COUNT] = {CCIR_LTRS, CCIR_FIGS, CCIR_BLANK};
    return shifts[to];
}

uint32_t ccir_character(uint8_t code, enum ccir_case in_case, bool russian)
{
    const char32_t *characters = alphabet(in_case, russian);
    for (int i = 0; i < CCIR_LETTERS; i++)
        if (ccir_codes[i] == code)
            return characters[i] == '_' ? 0 : characters[i];
    return code == CCIR_SPACE ? ' ' : code == CCIR_CR ? '\r' : code == CCIR_LF ? '\n' : 0;
}

uint8_t ccir_code(uint32_t character, enum ccir_case in_case, bool russian)
{
    const char32_t *characters = alphabet(in_case, russian);
    for (int i = 0; i < CCIR_LETTERS && character != '_'; i++)
        if (characters[i] == character)
            return ccir_codes[i];
    return character == ' '    ? CCIR_SPACE
           : character == '\r' ? CCIR_CR
           : character == '\n' ? CCIR_LF
                               : 0;
}
