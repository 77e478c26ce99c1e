#include "base/number.h"
#include "cli/common_options.h"
#include "cli/output.h"
#include "config/state_options.h"
#include "db/archive.h"
#include "loop.h"

#include <getopt.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

enum {
    NOW = 1,
    KHZ,
    STATIONS,
    SUBJECTS,
    SINCE,
    UNTIL,
    WORDS,
    TAGGED,
    UNREAD,
    IN_FORCE,
    KEY,
    LAST,
    ALL
};

static const struct cli_program program = {
    "nvx-store",
    "[OPTION...] COMMAND",
    "Keeps messages for 66 h, or while they are tagged.\n\n"
    "  add [FILE...]          store messages, and pass them on\n"
    "  list                   write the stored messages, oldest first\n"
    "  follow                 write messages as they are stored\n"
    "  heard                  write a record for each reception, repeats and fragments too\n"
    "  stations               write when each station was first and last heard\n"
    "  tag KEY...             keep these until they are untagged\n"
    "  untag KEY...           remove the tag\n"
    "  read KEY...            mark them as read\n"
    "  keep [COUNT | all]     show or set the capacity of each frequency\n"
    "  check                  verify the database\n"
    "  repair                 rename a damaged database, and recover its rows",
    (const struct cli_option[]){
        STATE_OPTIONS("keep the archive in this folder"),
        {NOW, "now", "TIME", "take this as the present time"},
        {KHZ, "khz", "KHZ", "select only this frequency"},
        {STATIONS, "stations", "LETTERS", "only these stations"},
        {SUBJECTS, "subjects", "LETTERS", "only these subjects"},
        {SINCE, "since", "TIME", "only those received at or after this time"},
        {UNTIL, "until", "TIME", "only those received before this time"},
        {WORDS, "words", "TEXT", "only those with all these words"},
        {TAGGED, "tagged", NULL, "only tagged messages"},
        {UNREAD, "unread", NULL, "only unread messages"},
        {IN_FORCE, "in-force", NULL, "only those that are neither cancelled nor expired"},
        {KEY, "key", "KEY", "only this message"},
        {LAST, "last", "COUNT", "list only this many, the newest"},
        {ALL, "all", NULL, "follow from the first stored message"},
        POSITION_OPTIONS,
        {0},
    },
};

struct request {
    struct state *state;
    struct listing listing;
    bool from_start;
    const char *command;
    int count;
    char **operands;
};

static void add(const struct request *request)
{
    struct ack_reader ack_reader;
    ack_reader_open(&ack_reader, request->count, request->operands);
    store_add(&ack_reader, request->state, request->listing.now);
    ack_reader_close(&ack_reader);
}

static void list(const struct request *request)
{
    store_list(request->state, &request->listing);
}

static void follow(const struct request *request)
{
    store_follow(request->state, &request->listing, request->from_start);
}

static void heard(const struct request *request)
{
    const struct listing *listing = &request->listing;
    store_heard(request->state, &(struct heard_query){.since = listing->since,
                                                      .until = listing->until,
                                                      .khz = listing->khz,
                                                      .stations = listing->stations,
                                                      .subjects = listing->subjects,
                                                      .last = listing->last});
}

static void stations(const struct request *request)
{
    store_stations(request->state);
}

static long long key_operand(const char *text)
{
    long long key;
    if (!number_parse_integer(text, &key))
        cli_usage("a key is a number from 'nvx-store list', not '%s'", text);
    return key;
}

static void mark(const struct request *request)
{
    for (int i = 0; i < request->count; i++)
        key_operand(request->operands[i]);
    for (int i = 0; i < request->count; i++) {
        long long key = key_operand(request->operands[i]);
        enum archive_result result =
            strcmp(request->command, "read") == 0
                ? archive_mark_read(request->state, key, true)
                : archive_tag(request->state, key, strcmp(request->command, "tag") == 0);
        if (result == ARCHIVE_NO_SUCH_KEY)
            cli_error("no message has the key %lld", key);
        else if (result == ARCHIVE_TAGS_FULL)
            cli_error(
                "message %lld is not tagged: tagged messages already fill 25 %% of the capacity",
                key);
    }
}

static void keep(const struct request *request)
{
    long long capacity = ARCHIVE_KEEP_ALL;
    if (request->count > 0) {
        const char *text = request->operands[0];
        if (strcasecmp(text, "all") != 0 &&
            (!number_parse_integer(text, &capacity) || capacity < ARCHIVE_MIN_CAPACITY ||
             capacity > ARCHIVE_MAX_CAPACITY))
            cli_usage("keep takes 'all' or a number from %d to %d, not '%s'", ARCHIVE_MIN_CAPACITY,
                      ARCHIVE_MAX_CAPACITY, text);
        archive_set_capacity(request->state, capacity);
    } else if (state_ready(request->state)) {
        capacity = archive_capacity(request->state);
        output_printf(capacity == ARCHIVE_KEEP_ALL ? "all\n" : "%lld\n", capacity);
    }
}

static void check(const struct request *request)
{
    if (!state_folder(request->state)) {
        cli_error("there is no database in %s", state_sources(request->state)->folder);
        return;
    }
    long long count = archive_check(request->state, request->listing.now);
    if (count < 0 && strcmp(request->command, "repair") == 0 && state_ready(request->state))
        count = archive_check(request->state, request->listing.now);
    if (count >= 0)
        output_printf("ok: %lld message%s in %s\n", count, count == 1 ? "" : "s",
                      state_folder(request->state));
}

static const struct command {
    const char *name;
    void (*run)(const struct request *);
    int least, most; /* operands */
    bool selects;
    enum state_use use;
} commands[] = {
    {"add", add, 0, INT_MAX, false, STATE_ALWAYS},
    {"list", list, 0, 0, true, STATE_IF_PRESENT},
    {"follow", follow, 0, 0, true, STATE_ALWAYS},
    {"heard", heard, 0, 0, true, STATE_IF_PRESENT},
    {"stations", stations, 0, 0, false, STATE_IF_PRESENT},
    {"tag", mark, 1, INT_MAX, false, STATE_IF_PRESENT},
    {"untag", mark, 1, INT_MAX, false, STATE_IF_PRESENT},
    {"read", mark, 1, INT_MAX, false, STATE_IF_PRESENT},
    {"keep", keep, 0, 1, false, STATE_ALWAYS},
    {"check", check, 0, 0, false, STATE_IF_PRESENT},
    {"repair", check, 0, 0, false, STATE_IF_PRESENT},
};

static void read_selection(int key, struct request *request)
{
    struct listing *listing = &request->listing;
    if (key == KHZ)
        listing->khz = cli_khz();
    else if (key == STATIONS)
        listing->stations = letters_option("stations");
    else if (key == SUBJECTS)
        listing->subjects = letters_option("subjects");
    else if (key == SINCE)
        listing->since = cli_time();
    else if (key == UNTIL)
        listing->until = cli_time();
    else if (key == KEY)
        listing->key = cli_integer(1, LLONG_MAX);
    else if (key == LAST)
        listing->last = cli_integer(1, LLONG_MAX);
    else if (key == WORDS && strlen(listing->words = cli_text()) > LISTING_MAX_WORDS_SIZE)
        cli_usage("--words takes at most %d bytes", LISTING_MAX_WORDS_SIZE);
    listing->only_tagged |= key == TAGGED;
    listing->only_unread |= key == UNREAD;
    listing->only_in_force |= key == IN_FORCE;
    request->from_start |= key == ALL;
}

static const struct command *find_command(const struct request *request, bool selected)
{
    const struct command *command = commands;
    while (strcmp(command->name, request->command) != 0)
        if (++command == commands + COUNT(commands))
            cli_usage("unknown command '%s'", request->command);
    if (request->count < command->least)
        cli_usage("%s needs a key from 'nvx-store list'", command->name);
    if (request->count > command->most)
        cli_usage("%s does not take '%s'", command->name, request->operands[command->most]);
    if (selected && !command->selects)
        cli_usage("only list, follow and heard select messages");
    if (request->listing.last && command->run == follow)
        cli_usage("--last is for list and heard");
    if (command->run == heard && cli_given("words tagged unread in-force key all"))
        cli_usage(
            "heard selects only by --khz, --stations, --subjects, --since, --until and --last");
    if (command->run != add && command->run != heard && command->run != stations)
        cli_note_ignored("position navarea", "except with add, heard and stations");
    if (command->run == list)
        cli_note_ignored("all", "with list, which always begins at the first message");
    return command;
}

int main(int argc, char **argv)
{
    struct request request = {.listing = LISTING_ALL};
    struct state_options state = STATE_OPTIONS_NONE;
    bool selected = false;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == NOW) {
            request.listing.now = cli_time();
        } else if (!state_options_take(&state, key)) {
            read_selection(key, &request);
            selected = true;
        }
    }
    if (cli_given("now") && cli_given("since"))
        request.listing.since = cli_time_of("since", request.listing.now);
    if (cli_given("now") && cli_given("until"))
        request.listing.until = cli_time_of("until", request.listing.now);
    if (optind == argc)
        cli_usage("needs a command, such as add or list");
    request.command = argv[optind];
    request.count = argc - optind - 1;
    request.operands = argv + optind + 1;
    const struct command *command = find_command(&request, selected);
    request.state = state_resolve(&state, command->use);
    if (!state_folder(request.state) && command->run != check)
        cli_note("there is no database in %s", state_sources(request.state)->folder);
    command->run(&request);
    state_close(request.state);
    return cli_status();
}
