#include "safetynet/json_stream.h"

#include <ctype.h>
#include <string.h>

void json_stream_feed(struct json_stream *stream, const char *bytes, size_t length)
{
    buffer_drop_front(&stream->held, stream->taken);
    stream->taken = 0;
    encoding_feed(&stream->encoding, bytes, length, &stream->held);
}

void json_stream_end(struct json_stream *stream)
{
    encoding_finish(&stream->encoding, &stream->held);
    stream->ended = true;
}

void json_stream_free(struct json_stream *stream)
{
    json_stream_end(stream);
    buffer_free(&stream->held);
    *stream = (struct json_stream){0};
}

static const char *rest(const struct json_stream *stream)
{
    return buffer_text(&stream->held) + stream->taken;
}

static size_t left(const struct json_stream *stream)
{
    return stream->held.length - stream->taken;
}

static void take(struct json_stream *stream, size_t length)
{
    stream->broken_length -= MIN(stream->broken_length, length);
    for (stream->tried = 0; length > 0; length--, stream->taken++)
        stream->line_feeds += *rest(stream) == '\n';
}

/* Skips to the next place where an object or a line may begin. */
static bool skip(struct json_stream *stream, struct json_stream_item *object, const char *wrong)
{
    do
        take(stream, 1);
    while (left(stream) > 0 && *rest(stream) != '{' && *rest(stream) != '\n');
    object->wrong = wrong;
    return true;
}

/*
 * A valid object may begin inside a broken one, so each brace is tried in turn. That would take
 * quadratic time, so after a few failures only the last is.
 */
static bool skip_broken(struct json_stream *stream, struct json_stream_item *object, size_t read,
                        const char *wrong)
{
    enum { MAX_RETRIES = 16 };
    stream->retries = stream->broken_length > 0 ? stream->retries + 1 : 0;
    stream->broken_length = MAX(stream->broken_length, read);
    const char *last = stream->retries >= MAX_RETRIES ? memrchr(rest(stream), '{', read) : NULL;
    if (last && last != rest(stream))
        take(stream, (size_t)(last - rest(stream)) - 1);
    return skip(stream, object, wrong);
}

bool json_stream_next(struct json_stream *stream, struct json_stream_item *object)
{
    while (left(stream) > 0 && isspace((unsigned char)*rest(stream)))
        take(stream, 1);
    *object = (struct json_stream_item){.line = stream->line_feeds + 1};
    if (left(stream) == 0)
        return false;
    if (*rest(stream) != '{')
        return skip(stream, object, "not a JSON object");

    /* Cut after a brace, the text cannot end within a word or a number. */
    size_t length = MIN(left(stream), JSON_STREAM_LONGEST);
    const char *brace = memrchr(rest(stream) + stream->tried, '}', length - stream->tried);
    stream->tried = length;
    if (brace) {
        json_error_t error;
        object->json = json_loadb(rest(stream), (size_t)(brace + 1 - rest(stream)),
                                  JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL, &error);
        if (object->json) {
            take(stream, (size_t)error.position);
            return true;
        }
        if (json_error_code(&error) != json_error_premature_end_of_input)
            return skip_broken(stream, object, (size_t)error.position, "broken JSON");
    }
    if (length == JSON_STREAM_LONGEST)
        return skip_broken(stream, object, length, "the object is longer than 128 KiB");
    return stream->ended && skip_broken(stream, object, length, "broken JSON");
}
