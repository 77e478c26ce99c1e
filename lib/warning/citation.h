/* Parses a reference to a warning: GA73, NORWEGIAN NAV. WARNING 291/2016, or WZ 597 (GA73). */
#ifndef NVX_WARNING_CITATION_H
#define NVX_WARNING_CITATION_H

#include "warning/token.h"

enum { CITATION_NAME_SIZE = 64 };

struct citation {
    char id[MESSAGE_ID_SIZE];      /* or empty */
    char name[CITATION_NAME_SIZE]; /* of the series, without words such as NAV and WARNING */
    int number;                    /* in the series, or 0 */
    int year;                      /* two digits, or -1 */
    bool titled;                   /* it had such a word, or its name is a title */
};

#define CITATION_NONE ((struct citation){.year = -1})

/* Each reads its part of the citation and moves past it, or is false and changes nothing. */
bool citation_read_id(const struct token **at, struct citation *citation);
bool citation_read_series(const struct token **at, struct citation *citation);

#endif
