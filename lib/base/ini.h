/* Reads "[section name]" and "key = value" lines from UTF-8 text, with any line ends. */
#ifndef NVX_BASE_INI_H
#define NVX_BASE_INI_H

#include <stdbool.h>

/* Starts as {text}. The text is cut up where it lies, and entries point into it. */
struct ini {
    char *rest;
    int line;
};

struct ini_entry {
    enum { INI_SECTION, INI_SETTING, INI_INVALID } kind;
    int line;
    char *key;   /* in lower case, with '-' for '_'; of a section, its first word */
    char *value; /* as written, without blanks round it; of a section, the other words */
};

/* Passes over blank lines, and those that begin with '#' or ';'. False at the end. */
bool ini_next(struct ini *ini, struct ini_entry *entry);

/* A value without the comment that follows it, or the quotes round it. */
char *ini_unquote(char *value);

#endif
