/* What the libFuzzer targets share. See share/doc/measurements/hardening.md. */
#ifndef NVX_TESTS_FUZZ_H
#define NVX_TESTS_FUZZ_H

#include "cli/input.h"
#include "geo/position.h"
#include "message/record.h"

#include <stdint.h>
#include <stdlib.h>

/* A broken promise is a fault like any other. */
#define REQUIRE(condition) ((condition) ? (void)0 : abort())

#define FUZZ_NOW 1773480067.0 /* 2026-03-14T09:21:07Z */
#define FUZZ_SHIP ((struct position){54.5, -3.25})

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

/* Changes one value of one JSON line, where a change of bytes would mostly just break the syntax.
 */
size_t fuzz_mutate_records(uint8_t *data, size_t size, size_t max_size, unsigned seed);

/* The path of a file that holds the data, until the next call. */
char *fuzz_file(const uint8_t *data, size_t size);
struct input *fuzz_input(const uint8_t *data, size_t size);

/* The data up to any NUL, to be freed. */
char *fuzz_text(const uint8_t *data, size_t size);

/* The next program must be able to read it, and a message must be a valid one. */
void fuzz_check_record(const json_t *record);

/* Nothing in it may command a terminal or a printer. Frees the buffer. */
void fuzz_check_page(struct buffer *page);

/* Each is a sentence of legal length with a true checksum. Frees the buffer. */
void fuzz_check_sentences(struct buffer *group);

#endif
