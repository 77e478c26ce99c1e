/* The files of the page. They are read once, at the start: no request ever names a disk file. */
#ifndef NVX_WEB_FILES_H
#define NVX_WEB_FILES_H

#include "http.h"

/* Ends the program if the page is not installed. Without Leaflet the page has no chart. */
struct file *files_load(void);
void files_free(struct file *files);

/* False, with no reply, if the path is not that of a file. */
bool files_reply(const struct file *files, const struct http_request *request);

#endif
