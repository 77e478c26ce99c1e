/*
 * The SITOR-B encoder (collective mode B of ITU-R M.476): text in, one emission out.
 *
 * The result has a byte for each slot, in the order of transmission. First transmissions (DX) and
 * repeats (RX) alternate. Bit 0 of each code is sent first.
 *
 * Start with {0} or with the options set, encode each line, encode the end, and take the slots.
 */
#ifndef NVX_SITOR_ENCODER_H
#define NVX_SITOR_ENCODER_H

#include "base/buffer.h"
#include "sitor/ccir476.h"

struct sitor_encoder {
    bool cyrillic; /* use the third shift of MTK-2 */
    bool rephase;  /* four phasing pairs after every 96 codes, as M.625 asks and few stations do */

    struct buffer slots; /* the caller frees it */
    uint8_t to_repeat[2];
    uint8_t shift; /* the last one sent, or 0 */
    unsigned since_phasing;
};

/*
 * A line of UTF-8 without its end, in either case. Phasing goes before the first line, and before
 * each that begins with ZCZC. Returns 0, or the first character that was left out because the
 * alphabet lacks it.
 */
uint32_t sitor_encode_line(struct sitor_encoder *encoder, const char *line, size_t length);

/* The last repeats, and the signal that ends an emission. Adds nothing if no line was sent. */
void sitor_encode_end(struct sitor_encoder *encoder);

/* All the lines of a text, and the end. Returns as sitor_encode_line does. */
uint32_t sitor_encode_text(struct sitor_encoder *encoder, const char *text);

#endif
