/* Messages, alerts and chart objects as Signal K values and deltas. See nvx-signalk(7). */
#ifndef NVX_RENDER_SIGNALK_H
#define NVX_RENDER_SIGNALK_H

#include "bridge/alert.h"
#include "geo/position.h"
#include "message/message.h"

enum { SIGNALK_PATH_SIZE = 192, SIGNALK_SELF_SIZE = 128 };

/* Both add to an object that maps paths to values. A very long text takes several paths. */
void signalk_add_message(const struct message *message, json_t *values);
void signalk_add_chart(const struct message *message, json_t *values);

/* The path of the notification for a SAR message or a fault. The label is that of its cause. */
char *signalk_notification_path(enum alert_kind kind, const char *label,
                                char path[SIGNALK_PATH_SIZE]);

/* A new reference to the value of a notification. */
json_t *signalk_notification(enum alert_kind kind, const char *label, const char *detail);
json_t *signalk_cleared(const json_t *notification);

/* Each appends one line. */
void signalk_delta(const char *path, const json_t *value, double now, struct buffer *line);
void signalk_subscribe(struct buffer *line);

/*
 * Reads a server's greeting or delta. `self` keeps the name that the greeting gives to this ship,
 * and starts empty. True if the delta has this ship's position.
 */
bool signalk_read_position(const json_t *delta, char self[SIGNALK_SELF_SIZE],
                           struct position *position);

#endif
