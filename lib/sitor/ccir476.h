/*
 * The CCIR 476 constant-ratio code (ITU-R M.476): each of the 35 valid codes has four of its seven
 * bits set. Bit 0 is sent first, and a set bit is the higher radio frequency.
 */
#ifndef NVX_SITOR_CCIR476_H
#define NVX_SITOR_CCIR476_H

#include <stdbool.h>
#include <stdint.h>

enum {
    CCIR_BITS = 7,
    CCIR_CODES = 35,
    CCIR_LETTERS = 26,
    CCIR_CR = 0x78,
    CCIR_LF = 0x6C,
    CCIR_SPACE = 0x5C,
    CCIR_LTRS = 0x5A,
    CCIR_FIGS = 0x36,
    CCIR_BLANK = 0x6A, /* in Russian traffic, the shift to Cyrillic */
    CCIR_ALPHA = 0x0F,
    CCIR_BETA = 0x33,
    CCIR_RQ = 0x66,
    CCIR_ALPHA_INDEX = 32, /* in ccir_codes */
    CCIR_BETA_INDEX = 33,
    CCIR_RQ_INDEX = 34,
};

enum ccir_case { CASE_LETTERS, CASE_FIGURES, CASE_CYRILLIC, CASE_COUNT };

/* The codes of A to Z, then the nine above in their order. */
extern const uint8_t ccir_codes[CCIR_CODES];

/* The code that shifts to a case. */
uint8_t ccir_shift(enum ccir_case to);

/*
 * What a code prints, or 0 if nothing. Space, CR and LF are the same in every case. With russian,
 * figure case holds four more letters, as in MTK-2.
 */
uint32_t ccir_character(uint8_t code, enum ccir_case in_case, bool russian);

/* The code that prints a character in that case, or 0 if none does. */
uint8_t ccir_code(uint32_t character, enum ccir_case in_case, bool russian);

#endif
