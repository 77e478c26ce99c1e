/*
 * Forward-backward segmentation of the Chinese three-letter code. Letters a, b and c, counted from
 * A, give the number n = 676a + 26b + c, which is row n / 94 and cell n % 94 of GB 2312. One letter
 * lost or gained shifts all that follow, but few shifted triples are likely characters. So a triple
 * is accepted only if its posterior probability, over all segmentations, is nearly 1.
 */
#ifndef NVX_CHARSET_TRIPLE_H
#define NVX_CHARSET_TRIPLE_H

#include <stdbool.h>
#include <stddef.h>

enum { TRIPLE_ROW = 94, TRIPLE_UNKNOWN = -1 };

struct triple_letter {
    int value;           /* 0 for A, or TRIPLE_UNKNOWN */
    double break_weight; /* that the line end before it is inside a triple; 1 if there is none */

    /* The results, on the letter that begins a character: */
    size_t length; /* the letters that it took */
    int number;    /* or TRIPLE_UNKNOWN */
    double doubt;  /* the chance that the run divides otherwise here */
};

/* The log-likelihood ratio of code against random letters; NaN if memory ran out. */
double triple_segment(struct triple_letter *letters, size_t count);

#endif
