/* The heading lines of a printed or displayed SafetyNET message. */
#ifndef NVX_SAFETYNET_EGC_HEADING_H
#define NVX_SAFETYNET_EGC_HEADING_H

#include "message/record.h"

/* Whole lines: the service, the area, and the packets that are missing. */
void egc_heading_add(const json_t *record, struct buffer *text);

#endif
