/* Chinese text to the three-letter code of GB/T 18766, which mode B can carry. */
#ifndef NVX_CHARSET_CHINESE_SEND_H
#define NVX_CHARSET_CHINESE_SEND_H

#include "base/buffer.h"

/*
 * Appends a line of UTF-8, without its end. A header, NNNN and a line of digits stay as they are;
 * in any other, ASCII goes as its full-width form. Returns 0, or the first character that was left
 * out because GB 2312 lacks it. Without a converter for GB 2312, letters->failed is set.
 */
uint32_t chinese_send_line(const char *line, size_t length, struct buffer *letters);

#endif
