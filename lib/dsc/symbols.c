#include "dsc/symbols.h"

unsigned dsc_word(unsigned symbol)
{
    unsigned zeros = 7 - (unsigned)__builtin_popcount(symbol);
    return symbol | (zeros >> 2) << 7 | (zeros >> 1 & 1) << 8 | (zeros & 1) << 9;
}

bool dsc_is_eos(unsigned symbol)
{
    return symbol == DSC_ACK_RQ || symbol == DSC_ACK_BQ || symbol == DSC_EOS;
}

uint8_t dsc_ecc(const struct dsc_call *call)
{
    uint8_t ecc = 0;
    for (int i = 0; i < call->count; i++)
        ecc ^= call->symbols[i];
    return ecc;
}

int dsc_slots(int count)
{
    /* The second format specifier, the ECC and two more ends. */
    return DSC_FIRST_SLOT + 2 * (count + 4);
}

static unsigned symbol_in_slot(const struct dsc_call *call, int slot)
{
    int first_copy = slot % 2 ? slot - DSC_REPEAT_SLOTS : slot;
    if (first_copy < DSC_FIRST_SLOT)
        return (unsigned)(slot % 2 ? DSC_PHASING_RX - slot / 2 : DSC_PHASING_DX);
    int index = (first_copy - DSC_FIRST_SLOT) / 2 - 1;
    return index == call->count ? call->ecc : call->symbols[CLAMP(index, 0, call->count - 1)];
}

void dsc_encode(const struct dsc_call *call, int dots, struct buffer *tones)
{
    for (int left = dots; left > 0; left--)
        buffer_add(tones, &(uint8_t){left % 2}, 1);
    for (int slot = 0; slot < dsc_slots(call->count); slot++) {
        unsigned word = dsc_word(symbol_in_slot(call, slot));
        for (int bit = 0; bit < DSC_BITS; bit++)
            buffer_add(tones, &(uint8_t){!(word >> bit & 1)}, 1);
    }
}
