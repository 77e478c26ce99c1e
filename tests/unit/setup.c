/* Files made of random pieces: each is either refused by a line that it has, or can be planned. */
#include "base/random.h"
#include "check.h"
#include "nvx-receive/dry_run.h"

static const char *const PIECES[] = {
    "[receiver]\n",  "[receiver 490]\n", "[receiver aft]\n", "[printer]\n",
    "[safetynet]\n", "[bridge]\n",       "[screen]\n",       "khz = 486\n",
    "device = a\n",  "command = 'b'\n",  "file = -\n",       "raw = u8\n",
    "rate = 8000\n", "channel = 2\n",    "dial = 500\n",     "iq = on\r\n",
    "dsc = yes\n",   "rig = 4532\n",     "port = /dev/a\n",  "udp = 1\n",
    "show = json\n", "centre = -1,5\n",  "# note\r",         "\n",
};
static const char NOISE[] = "[]=#;\"' \t\r\n\xC2\xA0\xE2\x80\x9C\xFF";

static void make_file(struct random *random, struct buffer *file)
{
    for (unsigned count = 1 + random_below(random, 6); count > 0; count--)
        buffer_add_text(file, PIECES[random_below(random, !file->length ? 3 : COUNT(PIECES))]);
    CHECK(file->bytes);
    for (unsigned count = random_below(random, 3); count > 0; count--)
        file->bytes[random_below(random, (unsigned)file->length)] =
            NOISE[random_below(random, sizeof NOISE)];
}

static int count_lines(const struct buffer *file)
{
    int lines = 1;
    for (size_t i = 0; i < file->length; i++)
        lines += file->bytes[i] == '\n' || file->bytes[i] == '\r';
    return lines;
}

static void check_plan(const struct config *config)
{
    static struct plan plan;
    struct buffer script = {0};
    plan_make(&plan, config, false);
    dry_run_script(&plan, &script);
    CHECK(plan.input_count > 0);
    CHECK(strstr(buffer_text(&script), "nvx-store"));
    buffer_free(&script);
    plan_free(&plan);
}

int main(void)
{
    struct random random = {1};
    int accepted = 0, refused = 0;
    for (int round = 0; round < 5000; round++) {
        struct buffer file = {0};
        struct config config = {0};
        make_file(&random, &file);
        if (config_parse(&config, file.bytes, file.length) && config_complete(&config)) {
            accepted++;
            check_plan(&config);
        } else {
            refused++;
            CHECK(*config.error && config.error_line >= 1 &&
                  config.error_line <= count_lines(&file));
        }
        config_free(&config);
        buffer_free(&file);
    }
    CHECK(accepted > 100 && refused > 100);
    return 0;
}
