#include "fuzz.h"

#include "base/utf8.h"
#include "bridge/sentence.h"
#include "message/message.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

char *fuzz_file(const uint8_t *data, size_t size)
{
    static int fd = -1;
    static char path[32];
    if (fd < 0) {
        fd = memfd_create("fuzz", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    }
    REQUIRE(ftruncate(fd, (off_t)size) == 0 && pwrite(fd, data, size, 0) == (ssize_t)size);
    return path;
}

struct input *fuzz_input(const uint8_t *data, size_t size)
{
    return input_open_fd(open(fuzz_file(data, size), O_RDONLY), "fuzz");
}

char *fuzz_text(const uint8_t *data, size_t size)
{
    char *text = strndup(size > 0 ? (const char *)data : "", size);
    REQUIRE(text);
    return text;
}

void fuzz_check_record(const json_t *record)
{
    char error[RECORD_ERROR_SIZE];
    struct buffer line = {0};
    REQUIRE(record);
    record_format(record, &line);
    json_t *again = record_parse(line.bytes, line.length, error);
    REQUIRE(again && !line.failed);
    if (record_is(again, "message"))
        REQUIRE(!message_read(&(struct message){0}, again, FUZZ_NOW));
    json_decref(again);
    buffer_free(&line);
}

void fuzz_check_page(struct buffer *page)
{
    const char *at = buffer_text(page);
    for (uint32_t character; (character = utf8_next(&at));)
        REQUIRE(character == '\n' || !utf8_is_control(character));
    REQUIRE(at == buffer_text(page) + page->length);
    buffer_free(page);
}

void fuzz_check_sentences(struct buffer *group)
{
    for (char *line = group->bytes, *end; line && *line; line = end + 2) {
        end = strstr(line, "\r\n");
        REQUIRE(end && end + 2 - line <= SENTENCE_MAX_LENGTH);
        *end = '\0';
        REQUIRE(!sentence_parse(&(struct sentence){0}, line));
    }
    buffer_free(group);
}
