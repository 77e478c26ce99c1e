/*
 * A message's text in the few characters that its positions are read from: Latin as capitals,
 * Russian as the small Latin letters that share their codes, * for any bad character, ^ for a
 * degree sign, and # for all else outside ASCII.
 */
#ifndef NVX_GEO_NORMALISE_H
#define NVX_GEO_NORMALISE_H

#include "base/buffer.h"

/* Chinese says after a list what it was. */
#define NORMALISED_AREA_SUFFIX "WERECORNERS"
#define NORMALISED_TRACK_SUFFIX "WERETRACK"

void normalise_text(const char *text, struct buffer *normalised);

/*
 * Where the last of some words begins within a stretch, or NULL. Words are parted by |, and match
 * in either case at the beginning of a word. A space in one stands for any blanks, and a closing $
 * for the end of a word.
 */
const char *words_find(const char *from, const char *to, const char *words);

/* The end of the first of such words that stands just here, or NULL. */
const char *words_match(const char *at, const char *words);

#endif
