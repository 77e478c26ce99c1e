/* The mode B sender against the standard's slots, and the modulator against theory. */
#include "check.h"
#include "signal/modulator.h"
#include "sitor/encoder.h"

#include <math.h>

/* The first copies: ~ is phasing, < and > are the shifts to letters and figures, ^ to Cyrillic. */
static const char *first_copies(const struct buffer *slots, struct buffer *text)
{
    static const char signals[] = {CCIR_RQ, CCIR_ALPHA, CCIR_LTRS, CCIR_FIGS, CCIR_BLANK};
    buffer_truncate(text, 0);
    for (size_t i = 0; i < slots->length; i += 2) {
        const char *signal = memchr(signals, slots->bytes[i], sizeof signals);
        buffer_add_char(text, signal ? (uint32_t) "~#<>^"[signal - signals]
                                     : ccir_character(slots->bytes[i], CASE_LETTERS, false));
    }
    return buffer_text(text);
}

static void check_repeats(const struct buffer *slots)
{
    CHECK(slots->bytes[1] == CCIR_ALPHA && slots->bytes[3] == CCIR_ALPHA);
    for (size_t i = 0; i + 5 < slots->length; i += 2)
        CHECK(slots->bytes[i + 5] == (slots->bytes[i] == CCIR_RQ ? CCIR_ALPHA : slots->bytes[i]));
}

#define PHASING_5S "~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~"
#define OPENING PHASING_5S PHASING_5S "\r\n"
#define CLOSING "#################"

static void test_sender(void)
{
    static const struct {
        const char *text, *sent;
        uint32_t left_out;
        bool cyrillic;
    } cases[] = {
        {"", "", 0, false},
        {"a 1\t2\nb", OPENING "<A >Q W\r\n<B\r\n" CLOSING, 0, false},
        {"\nZCZC GA42\nNNNN\nzczc GA43\n",
         OPENING "\r\n<ZCZC GA>RW\r\n<NNNN\r\n\n" PHASING_5S "\r\n<ZCZC GA>RE\r\n" CLOSING, 0,
         false},
        {"A*_%B", OPENING "<AB\r\n" CLOSING, '*', false},
        {"AЧ", OPENING "<A\r\n" CLOSING, 0x427, false},
        {"Всё чЮ N", OPENING "^WSE >RJ <N\r\n" CLOSING, 0, true},
    };
    struct buffer text = {0};
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct sitor_encoder sender = {.cyrillic = cases[i].cyrillic};
        CHECK(sitor_encode_text(&sender, cases[i].text) == cases[i].left_out);
        CHECK_TEXT(first_copies(&sender.slots, &text), cases[i].sent);
        if (sender.slots.length)
            check_repeats(&sender.slots);
        buffer_free(&sender.slots);
    }

    struct sitor_encoder sender = {.rephase = true};
    char line[100];
    memset(line, 'E', sizeof line);
    sitor_encode_line(&sender, line, sizeof line);
    CHECK_TEXT(first_copies(&sender.slots, &text) + 72 + 95, "E~~~~EEEEEEE\r\n");
    check_repeats(&sender.slots);
    buffer_free(&sender.slots);
    buffer_free(&text);
}

/* A bit is 110.99 samples here, so the keying falls everywhere between them. */
static void test_phase(void)
{
    struct modulator_settings settings = {11025, 99.33, -700, 170, INFINITY, 1, true};
    struct modulator modulator = modulator_start(&settings);
    struct random random = {7};
    double cycles = 0;
    uint64_t frame = 0;
    for (int bit = 0; bit < 2000; bit++) {
        float frames[2 * 112];
        unsigned high = random_below(&random, 2);
        double tone_hz = high ? -615 : -785;
        size_t count = modulator_bit(&modulator, high, frames);
        for (size_t i = 0; i < count; i++, frame++) {
            double phase = cycles + tone_hz * ((double)frame / 11025 - bit / 99.33);
            CHECK(cabs(frames[2 * i] + I * frames[2 * i + 1] - 0.9 * cexp(2 * M_PI * I * phase)) <
                  1e-5);
        }
        cycles += tone_hz / 99.33;
    }
    CHECK(frame == modulator_frames(&modulator, 2000));
}

/* Non-coherent detection of orthogonal tones errs with a chance of exp(-Eb/2N0) / 2. */
static void test_noise_level(bool iq)
{
    enum { BITS = 40000, PER_BIT = 20 };
    struct modulator_settings settings = {100 * PER_BIT, 100, 500, 200, 5, 3, iq};
    struct modulator modulator = modulator_start(&settings);
    double complex turn = cexp(-2 * M_PI * I / PER_BIT), turns[PER_BIT] = {1};
    for (int i = 1; i < PER_BIT; i++)
        turns[i] = turns[i - 1] * turn;
    int errors = 0;
    for (int bit = 0; bit < BITS; bit++) {
        float frames[2 * (PER_BIT + 1)];
        CHECK(modulator_bit(&modulator, bit % 2, frames) == PER_BIT);
        double complex low = 0, high = 0;
        for (int i = 0; i < PER_BIT; i++) {
            double complex sample = iq ? frames[2 * i] + I * frames[2 * i + 1] : frames[i];
            low += sample * turns[4 * i % PER_BIT];
            high += sample * turns[6 * i % PER_BIT];
        }
        errors += (cabs(high) > cabs(low)) != bit % 2;
    }
    double measured_db = 10 * log10(-2 * log(2.0 * errors / BITS));
    CHECK(fabs(measured_db - 5) < 0.15); /* 3.7 standard errors */
}

int main(void)
{
    test_sender();
    test_phase();
    test_noise_level(false);
    test_noise_level(true);
    return 0;
}
