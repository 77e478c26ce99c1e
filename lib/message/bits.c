#include "message/bits.h"

#include "base/utc.h"

#include <math.h>
#include <string.h>

static const float SCALE = 4;

/* Writes two digits. */
static void put_llr(char *text, float llr)
{
    static const char digits[] = "0123456789abcdef";
    uint8_t byte = (uint8_t)(int)rintf(CLAMP(llr * SCALE, -127, 127));
    text[0] = digits[byte >> 4];
    text[1] = digits[byte & 15];
}

const char *signal_number_read(const json_t *record, int *signal)
{
    double number = json_object_get(record, "signal") ? record_number(record, "signal", -1) : 0;
    if (number < 0 || number >= MAX_SIGNALS || number != floor(number))
        return "\"signal\" is not a whole number from 0 to 255";
    *signal = (int)number;
    return NULL;
}

void signal_number_write(json_t *record, int signal)
{
    if (signal > 0)
        record_set_number(record, "signal", signal, 0);
}

json_t *bits_record(const struct reception *reception, const struct soft_bit *bits, size_t count,
                    enum bits_end end)
{
    char time[UTC_TEXT_SIZE];
    struct buffer soft = {0}, after = {0};
    for (size_t i = 0; i < count; i++) {
        char digits[6];
        put_llr(digits, bits[i].llr);
        put_llr(digits + 2, bits[i].llr_after[0]);
        put_llr(digits + 4, bits[i].llr_after[1]);
        buffer_add(&soft, digits, 2);
        buffer_add(&after, digits + 2, 4);
    }
    json_t *record = json_object();
    record_set_text(record, "type", "bits");
    signal_number_write(record, reception->signal);
    record_set_text(record, "time", utc_format_ms(reception->time, time));
    record_set_number(record, "khz", reception->khz, 3);
    record_set_number(record, "centre_hz", reception->centre_hz, 1);
    record_set_number(record, "baud", reception->baud, 2);
    record_set_number(record, "snr_db", reception->snr_db, 1);
    json_object_set_new(record, "soft", json_string_nocheck(buffer_text(&soft)));
    if (count > 0)
        json_object_set_new(record, "after", json_string_nocheck(buffer_text(&after)));
    if (end != BITS_CONTINUE)
        record_set_text(record, "end", end == BITS_EOF ? "eof" : "lost");
    buffer_free(&soft);
    buffer_free(&after);
    return record;
}

static bool is_hexadecimal(const char *text, size_t length)
{
    return strspn(text, "0123456789abcdefABCDEF") == length && !text[length];
}

const char *bits_read(struct bits *bits, const json_t *record)
{
    const char *end = record_text(record, "end", NULL);
    *bits = (struct bits){
        .reception = {record_time(record, "time", NAN), record_number(record, "khz", NAN),
                      record_number(record, "centre_hz", NAN), record_number(record, "baud", NAN),
                      record_number(record, "snr_db", NAN), 0},
        .soft = record_text(record, "soft", end ? "" : NULL),
        .after = record_text(record, "after", NULL),
        .end = !end                      ? BITS_CONTINUE
               : strcmp(end, "eof") == 0 ? BITS_EOF
                                         : BITS_LOST,
    };
    if (!(bits->reception.baud >= 50 && bits->reception.baud <= 200))
        bits->reception.baud = 100;
    if (!bits->soft)
        return "the bits have no \"soft\"";
    bits->count = strlen(bits->soft) / 2;
    if (!is_hexadecimal(bits->soft, 2 * bits->count))
        return "\"soft\" is not two hexadecimal digits for each bit";
    if (bits->after && !is_hexadecimal(bits->after, 4 * bits->count))
        return "\"after\" is not four hexadecimal digits for each bit";
    return signal_number_read(record, &bits->reception.signal);
}

static int digit_value(char digit)
{
    return (digit & 15) + 9 * (digit >> 6); /* in ASCII, only the letters have bit 6 set */
}

static float llr_at(const char *text, size_t index)
{
    int byte = digit_value(text[2 * index]) * 16 + digit_value(text[2 * index + 1]);
    return (float)(byte - 2 * (byte & 128)) / SCALE;
}

struct soft_bit bits_at(const struct bits *bits, size_t index)
{
    float llr = llr_at(bits->soft, index);
    if (!bits->after)
        return (struct soft_bit){llr, {llr, llr}};
    return (struct soft_bit){llr,
                             {llr_at(bits->after, 2 * index), llr_at(bits->after, 2 * index + 1)}};
}
