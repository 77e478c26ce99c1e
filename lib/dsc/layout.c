#include "dsc/layout.h"

enum { UNKNOWN = -1, MAX_NUMBER_SYMBOLS = 9 };
enum { FM = 100, TELEPHONY = 109, FEC = 113 }; /* first telecommands */
enum { LAST_REASON = 109 }; /* second telecommands up to this one give a reason for a refusal */

struct reader {
    const struct dsc_call *call;
    struct dsc_layout *layout;
    int at;
};

/* The symbols before the end of sequence. */
static int remaining(const struct reader *reader)
{
    return MAX(reader->call->count - 1 - reader->at, 0);
}

static int peek(const struct reader *reader)
{
    bool known = remaining(reader) > 0 && !reader->call->doubtful[reader->at];
    return known ? reader->call->symbols[reader->at] : UNKNOWN;
}

static bool is_angle(long long degrees_and_minutes, int max_degrees)
{
    return degrees_and_minutes % 100 < 60 && degrees_and_minutes <= max_degrees * 100LL;
}

static bool digits_are_possible(const struct dsc_field *field)
{
    long long digits = field->value, quadrant = digits / 1000000000;
    switch (field->type) {
    case FIELD_MMSI: /* only equipment that follows M.1080 uses the tenth digit */
        return digits % 10 == 0;
    case FIELD_AREA:
        return quadrant <= 3 && digits / 10000000 % 100 <= 90 && digits / 10000 % 1000 <= 180;
    case FIELD_POSITION:
        return quadrant <= 3 && is_angle(digits / 100000 % 10000, 90) &&
               is_angle(digits % 100000, 180);
    case FIELD_TIME:
        return digits / 100 < 24 && digits % 100 < 60;
    case FIELD_FREQUENCY: /* Table A1-5 */
        return field->count == 4 ? digits / 1000000 >= 40 && digits / 1000000 <= 42
                                 : digits < 400000 || (digits >= 800000 && digits < 903000);
    default:
        return true;
    }
}

static struct dsc_field *add_field(struct reader *reader, enum dsc_field_type type,
                                   const char *name, int count)
{
    struct dsc_field *field = &reader->layout->fields[reader->layout->count++];
    *field = (struct dsc_field){.type = type, .name = name, .first = reader->at, .count = count};
    return field;
}

static void read_digits(struct reader *reader, enum dsc_field_type type, const char *name,
                        int count)
{
    struct dsc_field *field = add_field(reader, type, name, count);
    int doubtful = 0, empty = 0, commands = 0;
    bool cut_short = remaining(reader) < count;
    for (int i = 0; i < count; i++, reader->at++) {
        int symbol = peek(reader);
        doubtful += symbol == UNKNOWN && remaining(reader) > 0;
        empty += symbol == DSC_NO_INFORMATION;
        commands += symbol >= DSC_FIRST_COMMAND;
        field->value = field->value * 100 + CLAMP(symbol, 0, 99);
    }
    bool not_known = commands == 0 && ((type == FIELD_POSITION && field->value == 9999999999) ||
                                       (type == FIELD_TIME && field->value == 8888));
    if (doubtful > 0)
        field->state = FIELD_DOUBTFUL;
    else if (empty == count || not_known)
        field->state = FIELD_EMPTY;
    else if (cut_short || commands > 0 || !digits_are_possible(field))
        field->state = FIELD_IMPOSSIBLE;
}

static int read_command(struct reader *reader, const char *name, enum call_table table)
{
    struct dsc_field *field = add_field(reader, FIELD_COMMAND, name, 1);
    bool present = table == CALL_ENDS || remaining(reader) > 0;
    bool optional = table == CALL_TELECOMMANDS || table == CALL_SECOND_TELECOMMANDS;
    int symbol = present && !reader->call->doubtful[reader->at] ? reader->call->symbols[reader->at]
                                                                : UNKNOWN;
    reader->at++;
    field->table = table;
    field->value = symbol;
    if (symbol == UNKNOWN)
        field->state = FIELD_DOUBTFUL;
    else if (symbol == DSC_NO_INFORMATION && optional)
        field->state = FIELD_EMPTY;
    else if (!call_name(table, symbol))
        field->state = FIELD_IMPOSSIBLE;
    return symbol;
}

/* For a field whose place in the call is not known. */
static void add_doubtful(struct reader *reader, const char *name)
{
    add_field(reader, FIELD_COMMAND, name, 0)->state = FIELD_DOUBTFUL;
}

/* A frequency that begins with 4 has four symbols, and so has the 126 that is paired with it. */
static void read_frequencies(struct reader *reader, bool has_number)
{
    int first = peek(reader);
    bool long_pair = !has_number && remaining(reader) == 8;
    bool short_pair = !has_number && remaining(reader) == 6;
    bool is_long = first / 10 == 4 || (long_pair && (first == UNKNOWN || first >= 100));
    read_digits(reader, FIELD_FREQUENCY, "rx_khz", is_long ? 4 : 3);
    if (first == UNKNOWN && !long_pair && !short_pair) {
        add_doubtful(reader, "tx_khz");
        return;
    }
    int second = peek(reader);
    bool long_empty = second == DSC_NO_INFORMATION && is_long && remaining(reader) >= 4;
    read_digits(reader, FIELD_FREQUENCY, "tx_khz", second / 10 == 4 || long_empty ? 4 : 3);
}

static void read_number(struct reader *reader)
{
    int parity = peek(reader), count = remaining(reader) - 1;
    if ((parity != CALL_ODD_NUMBER && parity != CALL_EVEN_NUMBER) || count < 1 ||
        count > MAX_NUMBER_SYMBOLS)
        return;
    reader->at++;
    read_digits(reader, FIELD_NUMBER, "number", count);
}

static void read_distress(struct reader *reader)
{
    read_command(reader, "nature", CALL_NATURES);
    read_digits(reader, FIELD_POSITION, "position", 5);
    read_digits(reader, FIELD_TIME, "position_time", 2);
    int mode = read_command(reader, "follow_up", CALL_TELECOMMANDS);
    reader->layout->possible &=
        mode == FM || mode == TELEPHONY || mode == FEC || mode == DSC_NO_INFORMATION;
}

static void read_working(struct reader *reader, int telecommand)
{
    const struct dsc_call *call = reader->call;
    bool automatic = call->symbols[0] == DSC_AUTOMATIC;
    int second = read_command(reader, "telecommand2", CALL_SECOND_TELECOMMANDS);
    reader->layout->possible &= second > LAST_REASON || telecommand == CALL_UNABLE_TELECOMMAND;
    if (telecommand == CALL_END_TELECOMMAND && call->symbols[call->count - 1] != DSC_ACK_RQ) {
        /* The duration of the call replaces the frequencies. */
        while (remaining(reader) > 0 && peek(reader) != CALL_ODD_NUMBER &&
               peek(reader) != CALL_EVEN_NUMBER)
            reader->at++;
    } else if (peek(reader) == CALL_POSITION_FOLLOWS) {
        reader->at++;
        read_digits(reader, FIELD_POSITION, "position", 5);
    } else if (telecommand == CALL_POSITION_TELECOMMAND) {
        read_digits(reader, FIELD_POSITION, "position", 5);
        reader->layout->possible &= peek(reader) == DSC_NO_INFORMATION;
        reader->at++;
    } else if (telecommand == UNKNOWN) {
        add_doubtful(reader, "rx_khz");
        add_doubtful(reader, "tx_khz");
        return;
    } else {
        read_frequencies(reader, automatic);
    }
    if (automatic)
        read_number(reader);
    else if (remaining(reader) == 2 &&
             reader->layout->fields[reader->layout->count - 1].type == FIELD_POSITION)
        read_digits(reader, FIELD_TIME, "position_time", 2);
}

bool dsc_has_casualty(int telecommand)
{
    return telecommand == CALL_RELAY_TELECOMMAND || telecommand == CALL_DISTRESS_ACK_TELECOMMAND;
}

static void read_addressed(struct reader *reader, int format)
{
    if (format == DSC_AREA)
        read_digits(reader, FIELD_AREA, "area", 5);
    else if (format != DSC_ALL_SHIPS)
        read_digits(reader, FIELD_MMSI, "to", 5);
    int category = read_command(reader, "category", CALL_CATEGORIES);
    read_digits(reader, FIELD_MMSI, "from", 5);
    int telecommand = read_command(reader, "telecommand", CALL_TELECOMMANDS);
    reader->layout->possible &= dsc_has_casualty(telecommand) == (category == DSC_DISTRESS);
    if (dsc_has_casualty(telecommand) || (telecommand == UNKNOWN && category == DSC_DISTRESS)) {
        read_digits(reader, FIELD_MMSI, "casualty", 5);
        read_distress(reader);
    } else {
        read_working(reader, telecommand);
    }
}

void dsc_layout_read(struct dsc_layout *layout, const struct dsc_call *call)
{
    *layout = (struct dsc_layout){.possible = true};
    struct reader reader = {call, layout, 0};
    int format = read_command(&reader, "format", CALL_FORMATS);
    if (format == UNKNOWN) {
        add_doubtful(&reader, "category");
    } else if (format == DSC_ALERT) {
        read_digits(&reader, FIELD_MMSI, "from", 5);
        read_distress(&reader);
    } else {
        read_addressed(&reader, format);
    }
    layout->possible &= reader.at == call->count - 1;
    reader.at = call->count - 1;
    int eos = read_command(&reader, "eos", CALL_ENDS);
    /* Section 9: only a call to one station can ask for an acknowledgement. */
    layout->possible &= eos != DSC_ACK_RQ || format == DSC_INDIVIDUAL || format == DSC_AUTOMATIC;
    layout->possible &= eos == DSC_EOS || format != DSC_ALERT;
    for (int i = 0; i < layout->count; i++)
        layout->possible &= layout->fields[i].state != FIELD_IMPOSSIBLE;
}
