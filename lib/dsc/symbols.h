/*
 * The symbols of an MF/HF digital selective call (ITU-R M.493), and their order on air.
 *
 * A symbol is seven bits, lowest first, then the number of zeros among them in three bits, highest
 * first. A 1 is the lower tone. Slots of ten bits alternate between first copies and repeats:
 *
 *     DX  125 125 125 125 125 125 format format field  ...  EOS  ECC   EOS  EOS
 *     RX  111 110 109 108 107 106 105    104    format format field ... EOS  ECC
 */
#ifndef NVX_DSC_SYMBOLS_H
#define NVX_DSC_SYMBOLS_H

#include "base/buffer.h"

enum {
    DSC_BITS = 10,
    DSC_SYMBOLS = 128,
    DSC_MAX_SYMBOLS = 38, /* symbols, from the format to the end of sequence */

    DSC_PHASING_DX = 125,
    DSC_PHASING_RX = 111, /* and counting down */
    DSC_FIRST_SLOT = 12,  /* of the first format specifier */
    DSC_REPEAT_SLOTS = 5,

    DSC_FIRST_COMMAND = 100, /* those below it are two digits */
    DSC_NO_INFORMATION = 126,
};

enum dsc_format {
    DSC_AREA = 102,
    DSC_ALERT = 112,
    DSC_GROUP = 114,
    DSC_ALL_SHIPS = 116,
    DSC_INDIVIDUAL = 120,
    DSC_AUTOMATIC = 123,
};

enum dsc_category { DSC_ROUTINE = 100, DSC_SAFETY = 108, DSC_URGENCY = 110, DSC_DISTRESS = 112 };
enum dsc_end { DSC_ACK_RQ = 117, DSC_ACK_BQ = 122, DSC_EOS = 127 };

/* The format specifier once, the fields, and the end of sequence. */
struct dsc_call {
    int count;
    uint8_t symbols[DSC_MAX_SYMBOLS], ecc;

    /* As received. Only a damaged call has doubtful symbols, but any of its others may be wrong. */
    bool damaged, doubtful[DSC_MAX_SYMBOLS];
    uint8_t alert_category; /* DSC_DISTRESS or DSC_URGENCY if it is such a call or well may be; else
                               0 */
};

/* The ten bits, with the first on air in bit 0. */
unsigned dsc_word(unsigned symbol);

bool dsc_is_eos(unsigned symbol);

/* What the error-check character should be. */
uint8_t dsc_ecc(const struct dsc_call *call);

/* From the first phasing symbol to the end of a call of so many symbols. */
int dsc_slots(int count);

/* Appends a byte for each bit on air: 1 for the higher tone, 0 for the lower. */
void dsc_encode(const struct dsc_call *call, int dots, struct buffer *tones);

#endif
