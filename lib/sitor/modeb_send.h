/*
 * Text to one emission in collective mode B. The result is the codes in their order on air, a byte
 * for each slot, first copies and repeats in turn; of each code, bit 0 goes first.
 *
 * Start with {0} or with the options set, send each line, end, and take the slots.
 */
#ifndef NVX_SITOR_MODEB_SEND_H
#define NVX_SITOR_MODEB_SEND_H

#include "base/buffer.h"
#include "sitor/ccir476.h"

struct modeb_sender {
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
uint32_t modeb_send_line(struct modeb_sender *sender, const char *line, size_t length);

/* The last repeats, and the signal that ends an emission. Adds nothing if no line was sent. */
void modeb_send_end(struct modeb_sender *sender);

/* All the lines of a text, and the end. Returns as modeb_send_line does. */
uint32_t modeb_send_text(struct modeb_sender *sender, const char *text);

#endif
