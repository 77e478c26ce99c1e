/* The mode B receiver, on bits from the sender that are then spoilt in known ways. */
#include "check.h"

#include "base/random.h"
#include "sitor/decoder.h"
#include "sitor/encoder.h"

static const char TEXT[] =
    "ZCZC GA42\nKEEP CLEAR OF THE WRECK AT 51-30.5N 001-20.0E UNTIL FURTHER NOTICE\nNNNN";

static void on_character(void *text, const struct sitor_char *reading)
{
    buffer_add_char(text, reading->character);
}

static void on_end(void *text, enum sitor_end why)
{
    buffer_printf(text, "<%d>", why);
}

static struct buffer bits_of(const char *text, bool rephase)
{
    struct sitor_encoder sender = {.rephase = rephase};
    struct buffer bits = {0};
    CHECK(sitor_encode_text(&sender, text) == 0);
    for (size_t i = 0; i < sender.slots.length * CCIR_BITS; i++)
        buffer_add_char(&bits, '0' + (sender.slots.bytes[i / CCIR_BITS] >> i % CCIR_BITS & 1));
    buffer_free(&sender.slots);
    return bits;
}

/* A bit that is neither 0 nor 1 is unknown. Frees the bits; the result lasts until the next call.
 */
static const char *decode(struct buffer *bits)
{
    static char result[4096];
    struct buffer text = {0};
    struct sitor_decoder *decoder =
        sitor_create(false, (struct sitor_sink){&text, on_character, on_end, NULL});
    CHECK(decoder);
    for (size_t i = 0; i < bits->length; i++) {
        if (bits->bytes[i] == '?')
            sitor_soft_bit(decoder, &(struct soft_bit){0});
        else
            sitor_hard_bit(decoder, bits->bytes[i] == '1');
    }
    sitor_finish(decoder, SITOR_END_EOF);
    sitor_destroy(decoder);
    snprintf(result, sizeof result, "%s", buffer_text(&text));
    buffer_free(&text);
    buffer_free(bits);
    return result;
}

static void put_code(char *at, uint8_t code)
{
    for (int i = 0; i < CCIR_BITS; i++)
        at[i] = (char)('0' + (code >> i & 1));
}

/* The first copy of the nth time that a code is sent. The first W is the 2 of the header. */
static char *find_code(const struct buffer *bits, uint8_t code, int nth)
{
    char wanted[CCIR_BITS], *at = bits->bytes;
    CHECK(at);
    put_code(wanted, code);
    for (; memcmp(at, wanted, CCIR_BITS) != 0 || --nth > 0; at += SITOR_PAIR_BITS)
        CHECK(at + SITOR_PAIR_BITS < bits->bytes + bits->length);
    return at;
}

static uint8_t letter(char name)
{
    return ccir_codes[name - 'A'];
}

/* M.625, 4.3. */
static void the_copies_are_combined(void)
{
    const struct {
        uint8_t first, repeat;
        const char *word;
    } cases[] = {
        {letter('W'), letter('W'), " WRECK"}, {letter('W'), letter('W') ^ 1, " WRECK"},
        {0x7F, letter('W'), " WRECK"},        {letter('W'), letter('B'), " *RECK"},
        {letter('E'), letter('Q'), " *RECK"}, {0x00, 0x7F, " *"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct buffer bits = bits_of(TEXT, false);
        char *at = find_code(&bits, letter('W'), 2);
        put_code(at, cases[i].first);
        put_code(at + SITOR_REPEAT_BITS, cases[i].repeat);
        CHECK(strstr(decode(&bits), cases[i].word));
    }
}

/* That is what the 280 ms between the copies are for. */
static void a_burst_that_spares_one_copy_costs_nothing(void)
{
    for (size_t start = 0; start < 50 * SITOR_PAIR_BITS; start += CCIR_BITS) {
        struct buffer bits = bits_of(TEXT, false);
        memset(find_code(&bits, letter('K'), 1) + start, start % 3 ? '0' : '1', SITOR_REPEAT_BITS);
        CHECK(strstr(decode(&bits), TEXT));
    }
}

static void a_lost_shift_is_mended_or_marked(void)
{
    struct buffer bits = bits_of(TEXT, false);
    char *at = find_code(&bits, CCIR_FIGS, 2);
    memset(at, '?', CCIR_BITS);
    memset(at + SITOR_REPEAT_BITS, '?', CCIR_BITS);
    const char *text = decode(&bits);
    CHECK(!strstr(text, "TQAEP") && strstr(text, "N 001-20.0E UNTIL"));
}

static void the_last_characters_need_no_repeats(void)
{
    struct buffer bits = bits_of(TEXT, false);
    buffer_truncate(&bits, (size_t)(find_code(&bits, letter('W'), 2) - bits.bytes) + CCIR_BITS);
    CHECK_TEXT(decode(&bits), "\nZCZC GA42\nKEEP CLEAR OF THE W<3>");
}

static void it_joins_anywhere_either_way_up(void)
{
    for (size_t skipped = 0; skipped < 2 * SITOR_PAIR_BITS; skipped++) {
        struct buffer bits = bits_of(TEXT, false);
        buffer_drop_front(&bits, (size_t)(find_code(&bits, letter('K'), 1) - bits.bytes) + skipped);
        for (size_t i = 0; i < bits.length; i++)
            bits.bytes[i] ^= (char)(skipped / SITOR_PAIR_BITS);
        CHECK(strstr(decode(&bits), "CLEAR OF THE WRECK AT 51-30.5N"));
    }
}

/* Whether the letters and digits of got, between its marks, come in that order in sent. */
static bool invents_nothing(const char *got, const char *sent)
{
    for (; *got != '<' && sent; got++)
        if (!strchr("*\n", *got) && (sent = strchr(sent, *got)))
            sent++;
    return sent;
}

static void it_recovers_from_a_slip(void)
{
    struct random random = {7};
    int honest = 0;
    for (int trial = 0; trial < 200; trial++) {
        struct buffer bits = bits_of(TEXT, false);
        char *at = find_code(&bits, letter('L'), 1) + random_below(&random, 140);
        size_t lost = 1 + random_below(&random, trial % 2 ? 6 : 60);
        memmove(at, at + lost, strlen(at + lost));
        buffer_truncate(&bits, bits.length - lost);
        const char *text = decode(&bits);
        CHECK(strstr(text, "GA42") && strstr(text, "001-20.0E UNTIL"));
        honest += invents_nothing(text, TEXT) && (strchr(text, '*') || strstr(text, TEXT));
    }
    printf("%d of 200 slips left nothing wrong without a mark\n", honest);
    CHECK(honest >= 190);
}

/* The timing stays intact, and priors alone would settle a conflict with CR, LF or phasing. */
static void a_loss_of_whole_pairs_is_marked(void)
{
    const char *sent = "ZCZC GA42\nFIRING FROM\n1300 TO 1700 UTC\nIN 51-30.5N 001-20.7E\nAREA B "
                       "AND THE APPROACHES TO IT.\nKEEP CLEAR\nNNNN";
    for (size_t start = 0; start < 95 * SITOR_PAIR_BITS; start += 5) {
        struct buffer bits = bits_of(sent, true);
        char *at = find_code(&bits, letter('M'), 1) + start;
        size_t lost = (1 + start % 3) * SITOR_PAIR_BITS;
        memmove(at, at + lost, strlen(at + lost));
        buffer_truncate(&bits, bits.length - lost);
        const char *text = decode(&bits);
        CHECK(strchr(text, '*') || strstr(text, sent));
    }
}

static void phasing_and_the_end_print_nothing(void)
{
    struct buffer text = {0}, expected = {0};
    buffer_printf(&text, "%s\n%s", TEXT, TEXT);
    buffer_printf(&expected, "\n%s\n\n<%d>\n%s\n\n<%d>", TEXT, SITOR_END_PHASING, TEXT,
                  SITOR_END_EMISSION);
    struct buffer bits = bits_of(buffer_text(&text), true);
    CHECK_TEXT(decode(&bits), buffer_text(&expected));
    buffer_free(&text);
    buffer_free(&expected);
}

static void a_long_fade_ends_the_text(void)
{
    struct buffer whole = bits_of(TEXT, false), bits = {0};
    size_t cut = (size_t)(find_code(&whole, letter('W'), 2) - whole.bytes);
    buffer_add(&bits, whole.bytes, cut);
    for (int i = 0; i < 900; i++)
        buffer_add_char(&bits, '?');
    buffer_add_text(&bits, whole.bytes + cut);
    buffer_free(&whole);
    CHECK(strstr(decode(&bits), "OF THE <2>"));
}

static void noise_and_hum_print_nothing(void)
{
    struct random random = {1};
    struct buffer bits = {0};
    for (int i = 0; i < 200000; i++)
        buffer_add_char(&bits, '0' + random_below(&random, 2));
    for (int i = 0; i < 3000; i++)
        buffer_add_char(&bits, i < 1000 ? '0' : i < 2000 ? '1' : '0' + i % 2);
    for (int i = 0; i < 2000; i++)
        buffer_add_char(&bits, i < 1000 ? "11010"[i % 5] : "1010101"[i % 7]);
    CHECK_TEXT(decode(&bits), "");
}

int main(void)
{
    the_copies_are_combined();
    a_burst_that_spares_one_copy_costs_nothing();
    a_lost_shift_is_mended_or_marked();
    the_last_characters_need_no_repeats();
    it_joins_anywhere_either_way_up();
    phasing_and_the_end_print_nothing();
    a_long_fade_ends_the_text();
    noise_and_hum_print_nothing();
    it_recovers_from_a_slip();
    a_loss_of_whole_pairs_is_marked();
    return 0;
}
