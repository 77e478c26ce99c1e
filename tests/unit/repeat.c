#include "merge/repeat.h"
#include "base/random.h"
#include "check.h"
#include "message/ageing.h"
#include "message/mask.h"

static const char WHOLE[] = "GALE WARNING. SOUTHWEST GALE EXPECTED SOON IN ALL WESTERN AREAS, "
                            "VEERING NORTHWEST AND EASING LATER. RAIN, THEN SQUALLY SHOWERS.";

static struct message random_copy(struct random *random)
{
    char text[sizeof WHOLE];
    memcpy(text, WHOLE, sizeof text);
    bool cut = random_below(random, 3) == 0;
    unsigned length = sizeof WHOLE - 1 - (cut ? random_below(random, 90) : 0);
    text[length] = '\0';
    for (unsigned errors = random_below(random, 1U << random_below(random, 6)); errors > 0;
         errors--)
        text[random_below(random, length)] = '*';
    struct message message;
    CHECK(!message_read(&message,
                        json_pack("{ss ss ss si}", "id", "GB01", "text", text, "end",
                                  cut ? "lost" : "nnnn", "worst_s", random_below(random, 7)),
                        0));
    return message;
}

static void check_pair(const struct message *new, const struct message *old)
{
    struct repeat_copy held = {.message = *old}, back = {.message = *new}, same = back;
    enum repeat_kind kind = repeat_classify(new, &held, 1).kind;
    CHECK(repeat_classify(new, &same, 1).kind == REPEAT_DUPLICATE);
    /* What was replaced cannot come back, and so copies cannot take turns for ever. */
    CHECK(!held.superseded || repeat_classify(old, &back, 1).kind == REPEAT_DUPLICATE);
    CHECK(kind != REPEAT_UPDATE || message_is_satisfactory(old));
    if (message_is_satisfactory(new) && !message_is_satisfactory(old))
        CHECK(kind != REPEAT_DUPLICATE && kind != REPEAT_UPDATE);
    if (!old->whole && (new->whole || new->chars > old->chars + 10))
        CHECK(kind != REPEAT_DUPLICATE);
    if (!new->whole && old->chars > new->chars + 10)
        CHECK(!held.superseded);
}

static void check_letters(struct random *random)
{
    char text[LETTERS_SIZE];
    uint32_t letters = random_next(random) & LETTERS_ALL, again;
    CHECK(mask_parse_letters(mask_format_letters(letters, text), &again) && again == letters);
}

static double elapsed(double from_utc, double to_utc, double to_uptime, bool rebooted)
{
    return ageing_elapsed((struct ageing_moment){from_utc, 100},
                          (struct ageing_moment){to_utc, to_uptime}, rebooted);
}

static void check_ageing(void)
{
    const double today = 1773446400;
    CHECK(elapsed(100, today, 160, false) == 60);
    CHECK(elapsed(today, today + 9 * DAY, 160, false) == 60);
    CHECK(elapsed(today, 100, 160, false) == 60);
    CHECK(elapsed(today, today + DAY, 30, true) == DAY);
    CHECK(elapsed(today, 30, 30, true) == 30);
    CHECK(elapsed(100, today, 30, true) == 30);
    CHECK(elapsed(today, 2 * today, 30, true) == 30);
}

int main(void)
{
    struct random random = {1};
    for (int i = 0; i < 2000; i++) {
        struct message new = random_copy(&random), old = random_copy(&random);
        check_pair(&new, &old);
        json_decref(new.record);
        json_decref(old.record);
        check_letters(&random);
    }
    check_ageing();
    return 0;
}
