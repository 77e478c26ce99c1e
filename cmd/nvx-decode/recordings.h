/* Turns the files and folders that the user named into a list of recordings. */
#ifndef NVX_DECODE_RECORDINGS_H
#define NVX_DECODE_RECORDINGS_H

#include "audio/audio.h"

/* One file. A recording is its first part, and the parts that follow from it. */
struct part {
    char *path;
    size_t operand;         /* the index of the operand that gave it */
    bool in_folder;         /* that operand is a folder */
    struct audio_info info; /* start is NaN if the file does not say */
    struct part *next;      /* or NULL */
    bool has_previous;
};

/* Starts as {0}. */
struct recordings {
    struct part *parts;
    size_t part_count, capacity;
    const struct part **list; /* the first part of each recording, in the order to show them */
    size_t count;
};

struct recordings_options {
    struct audio_request audio; /* how to read each file */
    const char *skip_folder;    /* or NULL */
    bool all_parts;             /* all files form one recording, whatever their times */
};

/* Prints one note for the files in folders that are not recordings. */
void recordings_find(struct recordings *recordings, const char *const *operands, size_t count,
                     const struct recordings_options *options);
void recordings_free(struct recordings *recordings);

bool is_folder(const char *path);

#endif
