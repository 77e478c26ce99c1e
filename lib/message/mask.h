/* The choice of stations (B1) and subjects (B2). A set of letters has A in bit 0, as NRM has. */
#ifndef NVX_MESSAGE_MASK_H
#define NVX_MESSAGE_MASK_H

#include "message/message.h"

#include <stdint.h>

enum {
    LETTERS_ALL = 0x3FFFFFF,
    SUBJECTS_MANDATORY = 0x80B,   /* ABDL, which cannot be excluded */
    SUBJECTS_DEFAULT = 0x2200EBF, /* ABCDEFHJKLVZ */
    LETTERS_SIZE = 27,
};

struct mask {
    uint32_t stations, subjects;
};

#define MASK_DEFAULT ((struct mask){LETTERS_ALL, SUBJECTS_DEFAULT})

enum mask_verdict { MASK_CHOSEN, MASK_STATION_EXCLUDED, MASK_SUBJECT_EXCLUDED };

/* A, B, D, L and serial 00 pass whatever the subjects, and what is not NAVTEX always passes. */
enum mask_verdict mask_judge(struct mask mask, const struct message *message);

/* The set of one letter; empty for anything but 'A' to 'Z'. */
uint32_t mask_letter(char letter);

/* Reads a list such as "ABG", "a-f, z", "all", "none" or "". */
bool mask_parse_letters(const char *text, uint32_t *letters);
char *mask_format_letters(uint32_t letters, char text[LETTERS_SIZE]); /* returns text */

/* Such as "ice reports"; never NULL. */
const char *mask_subject_name(char subject);

/* The same for the heading of one message, such as "Ice report". */
const char *mask_subject_title(char subject);

#endif
