/* A message record, checked and with its derived fields filled in. See nvx-records(5). */
#ifndef NVX_MESSAGE_MESSAGE_H
#define NVX_MESSAGE_MESSAGE_H

#include "message/record.h"

enum {
    MESSAGE_ID_SIZE = 16,
    MESSAGE_MAX_LENGTH = 32000, /* characters; nvx-frame cuts a message here */
    CER_SATISFACTORY = 4,       /* per cent */
    CER_USABLE = 33,
    WORST_SATISFACTORY_S = 5, /* the longest that the error rate may stay above CER_USABLE */
    KHZ_INTERNATIONAL = 518,
};

#define MESSAGE_ID_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-/"

enum service {
    SERVICE_NAVTEX,    /* the id is B1B2B3B4, on any frequency */
    SERVICE_UNFRAMED,  /* HF traffic that had no header */
    SERVICE_SAFETYNET, /* a bad character is '_' */
};

/* A view: it is valid as long as its record, and owns nothing. */
struct message {
    json_t *record;
    enum service service;
    char id[MESSAGE_ID_SIZE];
    char station, subject; /* 'A' to 'Z'; outside NAVTEX 0 where there is none */
    int serial;            /* 0 to 99; outside NAVTEX -1 */
    double khz;            /* 0 for SafetyNET without one */
    double received;
    const char *text;
    char mark; /* the symbol for a bad character */
    size_t chars, errors;
    int cer;
    double worst_s; /* the longest error burst above 33 % */
    bool whole;     /* not cut short */
    bool update;    /* a better copy of one that was already printed, sounded and sent */
};

/*
 * Checks the record and writes the missing fields into it, with now as the time. chars, errors and
 * cer are always counted from the text. Returns NULL, or what is wrong.
 */
const char *message_read(struct message *message, json_t *record, double now);

/* Whether no later copy is needed: it is whole, and within the 4 % and 5 s clauses. */
bool message_is_satisfactory(const struct message *message);

/* Whether the field, a message's "priority" or a call's "category", is distress or urgency. */
bool message_is_distress_or_urgency(const json_t *record, const char *field);

/* The record's "sure" digits; NULL unless there is one for each character. */
const char *message_sure_digits(const json_t *record, size_t chars);

/* Writes "chars", "errors" and "cer" for a text, and returns the errors. */
size_t message_count_errors(json_t *record, const char *text, char mark);

/* Whether the four characters are a letter, a letter and two digits, in upper case. */
bool message_id_is_valid(const char *id);

/* To the hertz, as every frequency is kept and compared. */
double message_round_khz(double khz);

/* In per cent, rounded up. */
int message_error_rate(size_t errors, size_t chars);

#endif
