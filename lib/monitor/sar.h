/*
 * The search-and-rescue messages and calls that take the screen. Each item has a "record", and
 * either the key of its "alert" or, if nvx-alert never saw it, the key of the stored "message".
 */
#ifndef NVX_MONITOR_SAR_H
#define NVX_MONITOR_SAR_H

#include "db/state.h"

/*
 * A new array of the items that are not acknowledged, newest first. If the database fails, the
 * known alerts and the earlier items are used, so that nothing leaves the screen.
 */
json_t *sar_list(struct state *state, const json_t *known_alerts, const json_t *earlier);

/* The index of the item with the same identity and text, or the size of the array. */
size_t sar_find(const json_t *items, const json_t *wanted);

/* Also marks the stored message as read. */
bool sar_acknowledge(struct state *state, const json_t *item);

#endif
