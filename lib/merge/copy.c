#include "merge/copy.h"

#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

bool copy_read(struct copy *copy, const struct message *message)
{
    const char *text = message->text, *sure = record_text(message->record, "sure", "");
    *copy = (struct copy){
        .length = message->chars,
        .whole = message->whole,
        .rated = strlen(sure) == message->chars && strspn(sure, "0123456789") == message->chars,
        .voices = 1,
        .cer = message->cer,
    };
    if (copy->length <= MESSAGE_LONGEST)
        copy->letters = malloc((copy->length + 1) * sizeof *copy->letters);
    uint32_t mark = message->service == SERVICE_SAFETYNET ? '_' : '*';
    for (size_t i = 0; copy->letters && i < copy->length; i++) {
        uint32_t character = utf8_next(&text);
        int weight = copy->rated ? MAX(sure[i] - '0', 1) : COPY_SURE;
        copy->letters[i] =
            character == mark ? (struct letter){'*', 0} : (struct letter){character, weight};
    }
    return copy->letters != NULL;
}

void copy_free(struct copy *copy)
{
    free(copy->letters);
    copy->letters = NULL;
}

int copy_gap_weight(const struct copy *copy, size_t at)
{
    /* A character that was taken for a shift leaves no trace, however sure its neighbours are. */
    int most = COPY_SURE * copy->voices;
    int before = at > 0 ? copy->letters[at - 1].weight : most;
    int after = at < copy->length ? copy->letters[at].weight : copy->whole ? most : 0;
    return MIN(MIN(before, after), most);
}

bool copy_is_blank(uint32_t character)
{
    return character == ' ' || character == '\n';
}
