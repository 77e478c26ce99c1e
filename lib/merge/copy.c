#include "merge/copy.h"

#include "base/utf8.h"

#include <stdlib.h>

bool copy_read(struct copy *copy, const struct message *message)
{
    const char *text = message->text, *sure = message_sure_digits(message->record, message->chars);
    *copy = (struct copy){
        .length = message->chars,
        .whole = message->whole,
        .has_weights = sure != NULL,
        .copies = 1,
        .is_merged = record_number(message->record, "copies", 1) > 1,
        .cer = message->cer,
    };
    if (copy->length <= MESSAGE_MAX_LENGTH)
        copy->chars = malloc((copy->length + 1) * sizeof *copy->chars);
    for (size_t i = 0; copy->chars && i < copy->length; i++) {
        uint32_t character = utf8_next(&text);
        int weight = sure ? MAX(sure[i] - '0', 1) : COPY_SURE;
        copy->chars[i] = character == (uint32_t)message->mark
                             ? (struct weighted_char){'*', 0}
                             : (struct weighted_char){character, weight};
    }
    return copy->chars != NULL;
}

void copy_free(struct copy *copy)
{
    free(copy->chars);
    copy->chars = NULL;
}

int copy_gap_weight(const struct copy *copy, size_t at)
{
    /* A character that was taken for a shift leaves no trace, however sure its neighbours are. */
    int most = COPY_SURE * copy->copies;
    int before = at > 0 ? copy->chars[at - 1].weight : most;
    int after = at < copy->length ? copy->chars[at].weight : copy->whole ? most : 0;
    return MIN(MIN(before, after), most);
}

bool copy_is_blank(uint32_t character)
{
    return character == ' ' || character == '\n';
}
