/* The fields that the page needs beyond those of nvx-store. See nvx-web(1). */
#ifndef NVX_WEB_DETAILS_H
#define NVX_WEB_DETAILS_H

#include "render/chart.h"

/* Adds them to the message's record, and removes the large fields that the page does not use. */
void details_add(const struct message *message, const struct shapes *shapes,
                 const struct own_position *here);

/* The same for the record of an alert, which may be a DSC call. */
void details_add_to_sar(json_t *record, const struct own_position *here);

#endif
