/*
 * Scores message records against their field "sent". Prints the stars and the wrong, missing or
 * extra characters, each in per cent of what was sent.
 */
#include "cli/error.h"
#include "cli/output.h"
#include "cli/records.h"
#include "merge/gotoh.h"

#include <stdlib.h>

struct score {
    double sent, stars, wrong;
};

static void count(const struct copy *sent, const struct copy *got, struct score *score)
{
    struct edit_path path;
    score->sent += (double)sent->length;
    if (!gotoh_align(sent, got, &path)) {
        score->stars += (double)sent->length;
        return;
    }
    for (size_t at = 0, i = 0, j = 0; at < path.count; at++) {
        bool past_cut = j == got->length && !got->whole;
        uint32_t right = path.steps[at] != STEP_SECOND ? sent->chars[i++].character : 0;
        uint32_t seen = path.steps[at] != STEP_FIRST ? got->chars[j++].character : 0;
        if (seen == '*' || past_cut)
            score->stars++;
        else
            score->wrong += seen != right;
    }
    free(path.steps);
}

int main(void)
{
    struct input *input = input_open(0, NULL);
    struct score score = {0};
    struct message message;
    for (json_t *record; (record = records_next(input, &message)); json_decref(record)) {
        struct copy sent = {0}, got = {0};
        if (!message.record || !copy_read(&got, &message))
            cli_fail("not a message");
        json_object_set(record, "text", json_object_get(record, "sent"));
        json_object_del(record, "end");
        if (message_read(&message, record, 0) || !copy_read(&sent, &message))
            cli_fail("no \"sent\"");
        count(&sent, &got, &score);
        copy_free(&sent);
        copy_free(&got);
    }
    input_close(input);
    output_printf("%.1f | %.2f\n", 100 * score.stars / score.sent, 100 * score.wrong / score.sent);
    return cli_status();
}
