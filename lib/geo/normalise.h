/*
 * Normalises a text for the position parser, and searches it for keywords. Latin letters become
 * capitals. Russian letters become the small Latin letters that share their teleprinter codes. A
 * bad character becomes *, a degree sign ^, and any other character outside ASCII #.
 */
#ifndef NVX_GEO_NORMALISE_H
#define NVX_GEO_NORMALISE_H

#include "base/buffer.h"

/* In Chinese, the word for the shape follows the list of positions. */
#define NORMALISED_AREA_SUFFIX "WERECORNERS"
#define NORMALISED_TRACK_SUFFIX "WERETRACK"

void normalise_text(const char *text, struct buffer *normalised);

/*
 * The start of the last keyword between two pointers, or NULL. `words` separates the keywords with
 * |. They match in either case, at the beginning of a word. A space in a keyword matches any white
 * space, and a final $ matches the end of a word.
 */
const char *words_find(const char *from, const char *to, const char *words);

/* The end of the first such keyword that begins exactly here, or NULL. */
const char *words_match(const char *at, const char *words);

#endif
