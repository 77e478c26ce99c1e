#include "safetynet/objects.h"

#include <ctype.h>
#include <string.h>

void objects_feed(struct objects *objects, const char *bytes, size_t length)
{
    buffer_drop_front(&objects->held, objects->taken);
    objects->taken = 0;
    encoding_feed(&objects->encoding, bytes, length, &objects->held);
}

void objects_end(struct objects *objects)
{
    encoding_finish(&objects->encoding, &objects->held);
    objects->ended = true;
}

void objects_free(struct objects *objects)
{
    objects_end(objects);
    buffer_free(&objects->held);
    *objects = (struct objects){0};
}

static const char *rest(const struct objects *objects)
{
    return buffer_text(&objects->held) + objects->taken;
}

static size_t left(const struct objects *objects)
{
    return objects->held.length - objects->taken;
}

static void take(struct objects *objects, size_t length)
{
    for (objects->tried = 0; length > 0; length--, objects->taken++)
        objects->line_feeds += *rest(objects) == '\n';
}

/* Up to where an object or a line may begin. */
static bool skip(struct objects *objects, struct object *object, const char *wrong)
{
    do
        take(objects, 1);
    while (left(objects) > 0 && *rest(objects) != '{' && *rest(objects) != '\n');
    object->wrong = wrong;
    return true;
}

bool objects_next(struct objects *objects, struct object *object)
{
    while (left(objects) > 0 && isspace((unsigned char)*rest(objects)))
        take(objects, 1);
    *object = (struct object){.line = objects->line_feeds + 1};
    if (left(objects) == 0)
        return false;
    if (*rest(objects) != '{')
        return skip(objects, object, "not a JSON object");

    /* Cut after a brace, the text cannot end within a word or a number. */
    size_t length = MIN(left(objects), OBJECTS_LONGEST);
    const char *brace = memrchr(rest(objects) + objects->tried, '}', length - objects->tried);
    objects->tried = length;
    if (brace) {
        json_error_t error;
        object->json = json_loadb(rest(objects), (size_t)(brace + 1 - rest(objects)),
                                  JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL, &error);
        if (object->json) {
            take(objects, (size_t)error.position);
            return true;
        }
        if (json_error_code(&error) != json_error_premature_end_of_input)
            return skip(objects, object, "broken JSON");
    }
    if (length == OBJECTS_LONGEST)
        return skip(objects, object, "the object is longer than 128 KiB");
    return objects->ended && skip(objects, object, "broken JSON");
}
