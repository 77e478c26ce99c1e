/* The stages from bits to records, as every program that runs a receiver starts them. */
#ifndef NVX_PROCESS_CHAIN_H
#define NVX_PROCESS_CHAIN_H

#include "process/pipeline.h"

/* The script is latin, cyrillic or chinese; or NULL, to leave it to the channel. */
void chain_add_fec(struct pipeline *pipeline, const char *script);

/* It writes fragments too. */
void chain_add_frame(struct pipeline *pipeline, const char *script);

#endif
