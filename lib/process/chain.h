/* The pipeline stages from bits to records, for every program that runs a receiver. */
#ifndef NVX_PROCESS_CHAIN_H
#define NVX_PROCESS_CHAIN_H

#include "process/pipeline.h"

/* The script is latin, cyrillic or chinese; or NULL, for the default of the channel. */
void chain_add_fec(struct pipeline *pipeline, const char *script);

/* This stage also writes fragments. */
void chain_add_frame(struct pipeline *pipeline, const char *script);

#endif
