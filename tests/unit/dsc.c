/* DSC symbols on air, and what the receiver makes of calls that are whole, hurt and cut short. */
#include "base/random.h"
#include "check.h"
#include "dsc/call.h"
#include "dsc/dsc_receiver.h"
#include "dsc/layout.h"

#include <math.h>

static const char AREA_CALL[] =
    "102 15 0 70 20 30 108 0 99 91 23 40 113 126 8 41 65 126 126 126 127";
static const char ALERT[] = "112 99 91 23 45 0 105 14 30 50 09 15 12 34 109 127";

#define SHIP " 99 91 23 45 0 "
#define COAST " 0 99 91 23 40 "
#define WHERE " 14 30 50 9 15 "

struct heard {
    struct dsc_call calls[4];
    int count;
    int64_t first_bit;
};

static struct dsc_call parse(const char *line)
{
    struct dsc_call call;
    char error[RECORD_ERROR_SIZE];
    CHECK(call_parse(line, &call, error));
    return call;
}

static struct buffer tones_of(const struct dsc_call *call)
{
    struct buffer tones = {0};
    dsc_encode(call, 0, &tones);
    return tones;
}

static void on_call(void *context, const struct dsc_call *call, int64_t first_bit)
{
    struct heard *heard = context;
    CHECK(heard->count < (int)COUNT(heard->calls));
    heard->calls[heard->count++] = *call;
    heard->first_bit = first_bit;
}

/* A tone of 2 is a bit of which nothing is known. The odds are true to the noise, if any. */
static struct heard receive(const char *tones, size_t count, float mean, struct random *random)
{
    struct heard heard = {0};
    struct dsc_receiver *receiver = dsc_receiver_create((struct dsc_sink){&heard, on_call});
    for (size_t i = 0; i < count; i++) {
        float llr = tones[i] == 2 ? 0 : tones[i] ? mean : -mean;
        if (random)
            llr += sqrtf(2 * mean) * crealf(random_gaussian_pair(random));
        dsc_receiver_bit(receiver, &(struct soft_bit){llr, {llr, llr}});
    }
    dsc_receiver_finish(receiver);
    dsc_receiver_destroy(receiver);
    return heard;
}

static bool is_sure(const struct dsc_call *got, const struct dsc_call *sent)
{
    return !got->damaged && got->count == sent->count &&
           memcmp(got->symbols, sent->symbols, (size_t)sent->count) == 0;
}

static void put_symbol(struct buffer *tones, int slot, unsigned symbol)
{
    for (int bit = 0; bit < DSC_BITS; bit++)
        tones->bytes[slot * DSC_BITS + bit] = (char)!(dsc_word(symbol) >> bit & 1);
}

static void slots_follow_the_standard(void)
{
    static const unsigned on_air[] = {
        125, 111, 125, 110, 125, 109, 125, 108, 125, 107, 125, 106, 102, 105, 102, 104,
        15,  102, 0,   102, 70,  15,  20,  0,   30,  70,  108, 20,  0,   30,  99,  108,
        91,  0,   23,  99,  40,  91,  113, 23,  126, 40,  8,   113, 41,  126, 65,  8,
        126, 41,  126, 65,  126, 126, 127, 126, 32,  126, 127, 127, 127, 32};
    struct dsc_call call = parse(AREA_CALL);
    struct buffer tones = tones_of(&call), expected = tones_of(&call);
    CHECK(tones.length == DSC_BITS * COUNT(on_air));
    for (int slot = 0; slot < (int)COUNT(on_air); slot++)
        put_symbol(&expected, slot, on_air[slot]);
    CHECK(memcmp(tones.bytes, expected.bytes, tones.length) == 0);
    /* 125 is 1011111 001 and 111 is 1111011 001, where 1 is the lower tone. */
    CHECK(memcmp(tones.bytes, (char[]){0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0},
                 20) == 0);
    buffer_free(&tones);
    buffer_free(&expected);
}

static void any_one_symbol_may_be_hurt(void)
{
    struct dsc_call call = parse(AREA_CALL);
    for (int index = 1; index < call.count - 1; index++) {
        int first = DSC_FIRST_SLOT + 2 * (index + 1), repeat = first + DSC_REPEAT_SLOTS;
        struct buffer tones = tones_of(&call);
        put_symbol(&tones, first, call.symbols[index] ^ 4u);
        struct heard heard = receive(tones.bytes, tones.length, 10, NULL);
        CHECK(heard.count == 1 && is_sure(heard.calls, &call) && heard.first_bit == 0);

        /* With both copies alike and wrong, only a symbol that cannot stand there is mended. */
        put_symbol(&tones, repeat, call.symbols[index] ^ 4u);
        heard = receive(tones.bytes, tones.length, 10, NULL);
        CHECK(heard.count == 1);
        CHECK(heard.calls[0].damaged ||
              (dsc_is_eos(call.symbols[index] ^ 4u) && is_sure(heard.calls, &call)));

        memset(tones.bytes + (size_t)first * DSC_BITS, 2, DSC_BITS);
        memset(tones.bytes + (size_t)repeat * DSC_BITS, 2, DSC_BITS);
        heard = receive(tones.bytes, tones.length, 10, NULL);
        CHECK(heard.count == 1 && is_sure(heard.calls, &call));
        buffer_free(&tones);
    }
}

static int slot_of(int index, int copy)
{
    return DSC_FIRST_SLOT + 2 * (index + 1) + copy * DSC_REPEAT_SLOTS;
}

static void fade(struct buffer *tones, int index, int copy)
{
    memset(tones->bytes + (size_t)slot_of(index, copy) * DSC_BITS, 2, DSC_BITS);
}

/* The ECC then fills the lost symbol with a wrong value. That may be undetectable, but not if it is
 * impossible. */
static void one_wrong_and_one_lost(void)
{
    struct random random = {3};
    int damaged = 0;
    for (int trial = 0; trial < 40; trial++) {
        struct dsc_call call = parse(trial % 2 ? ALERT : AREA_CALL);
        int wrong = 1 + (int)random_below(&random, 5), lost = 6 + (int)random_below(&random, 9);
        struct buffer tones = tones_of(&call);
        unsigned symbol = (call.symbols[wrong] + 1 + random_below(&random, 99)) % 100;
        for (int copy = 0; copy < 2; copy++) {
            put_symbol(&tones, slot_of(wrong, copy), symbol);
            fade(&tones, lost, copy);
        }
        struct heard heard = receive(tones.bytes, tones.length, 10, NULL);
        struct dsc_layout layout;
        dsc_layout_read(&layout, heard.calls);
        CHECK(heard.count == 1 && (heard.calls[0].damaged || layout.possible));
        damaged += heard.calls[0].damaged;
        buffer_free(&tones);
    }
    CHECK(damaged >= 20);
}

/* Two symbols are lost, so the call is damaged. In a fade, half of the bits are wrong. */
static void a_faded_copy_hides_no_clean_one(void)
{
    struct random random = {4};
    struct dsc_call call = parse(ALERT);
    for (int index = 1; index <= 5; index++) {
        struct buffer tones = tones_of(&call);
        for (int copy = 0; copy < 2; copy++) {
            fade(&tones, 9, copy);
            fade(&tones, 12, copy);
        }
        put_symbol(&tones, slot_of(index, index % 2), random_below(&random, 100));
        memset(tones.bytes + (size_t)slot_of(index, index % 2) * DSC_BITS + 2, 2, 6);
        struct heard heard = receive(tones.bytes, tones.length, 10, NULL);
        CHECK(heard.count == 1 && heard.calls[0].damaged && !heard.calls[0].doubtful[index]);
        CHECK(heard.calls[0].symbols[index] == call.symbols[index]);
        buffer_free(&tones);
    }
}

/* One call from each row of Tables A1-4.1 to A1-4.10.2 that has a layout of its own. */
static void the_layouts_of_the_standard(void)
{
    static const char *const CALLS[][2] = {
        {"112" SHIP "111 99 99 99 99 99 88 88 126 127", "DISTRESS ALERT FROM 999123450, EPIRB"},
        {"116 112" COAST "110" SHIP "100" WHERE "12 34 113 127",
         "DISTRESS ACKNOWLEDGEMENT FROM 009991234 TO ALL SHIPS, FOR 999123450, FIRE, 43-05N "
         "009-15W AT 12:34, THEN FEC"},
        {"116 112" SHIP "110" SHIP "100 99 99 99 99 99 88 88 109 127",
         "DISTRESS SELF-CANCEL FROM 999123450 TO ALL SHIPS, CANCELS THE ALERT OF 999123450, FIRE"},
        {"102 21 10 12 3 5 112" COAST "112 126 126 126 126 126 110" WHERE "88 88 109 127",
         "DISTRESS RELAY FROM 009991234 TO AREA 11S-14S 12E-17E, MAN-OVERBOARD, 43-05N 009-15W, "
         "THEN TELEPHONY"},
        {"120" SHIP "112" COAST "112" SHIP "112 99 99 99 99 99 88 88 126 122",
         "DISTRESS RELAY ACKNOWLEDGEMENT FROM 009991234 TO 999123450, FOR 999123450, EPIRB"},
        {"116 108" COAST "113 126 40 84 16 55 126 126 126 126 127",
         "SAFETY CALL FROM 009991234 TO ALL SHIPS, FEC ON 8416.55 KHZ"},
        {"120" SHIP "100" COAST "115 126 126 126 126 126 40 83 76 55 117",
         "ROUTINE CALL FROM 009991234 TO 999123450, ARQ, REPLY ON 8376.55 KHZ"},
        {"120" SHIP "100" COAST "109 126 4 10 10 4 39 30 122",
         "ROUTINE ACKNOWLEDGEMENT FROM 009991234 TO 999123450, TELEPHONY ON 4393 KHZ, REPLY ON "
         "4101 KHZ"},
        {"120" SHIP "100" COAST "104 102 30 12 21 126 126 126 122",
         "ROUTINE ACKNOWLEDGEMENT FROM 009991234 TO 999123450, UNABLE, BUSY ON CHANNEL 1221"},
        {"120" SHIP "108" COAST "121 126 126 126 126 126 126 126 117",
         "SAFETY CALL FROM 009991234 TO 999123450, POSITION"},
        {"120" COAST "108" SHIP "121 126" WHERE "126 12 34 122",
         "SAFETY ACKNOWLEDGEMENT FROM 999123450 TO 009991234, POSITION, 43-05N 009-15W AT 12:34"},
        {"123" COAST "100" SHIP "109 126 55" WHERE "105 0 1 23 45 117",
         "ROUTINE CALL FROM 999123450 TO 009991234, TELEPHONY, 43-05N 009-15W, NUMBER 0012345"},
        {"123" SHIP "100" COAST "105 126 0 12 30 126 126 126 106 0 12 34 56 122",
         "ROUTINE ACKNOWLEDGEMENT FROM 009991234 TO 999123450, END-OF-CALL, NUMBER 00123456"},
    };
    for (size_t i = 0; i < COUNT(CALLS); i++) {
        struct dsc_call call = parse(CALLS[i][0]);
        struct dsc_layout layout;
        dsc_layout_read(&layout, &call);
        json_t *record = call_record(&call, &(struct reception){.khz = NAN, .snr_db = NAN});
        CHECK_TEXT(record_text(record, "text", ""), CALLS[i][1]);
        CHECK(layout.possible);
        json_decref(record);
    }
}

static void what_the_standard_does_not_allow(void)
{
    static const char *const CALLS[] = {
        "112 99 91 23 45 3 105" WHERE "12 34 109 127",
        "112" SHIP "115" WHERE "12 34 109 127",
        "112" SHIP "105 44 30 50 9 15 12 34 109 127",
        "112" SHIP "105 14 37 50 9 15 12 34 109 127",
        "112" SHIP "105 14 30 51 89 15 12 34 109 127",
        "112" SHIP "105" WHERE "24 34 109 127",
        "112" SHIP "105" WHERE "12 34 118 127",
        "112" SHIP "105" WHERE "12 34 109 122",
        "116 108" COAST "113 102 8 41 65 126 126 126 127",
        "116 108" COAST "113 126 8 41 65 126 12 126 127",
        "116 108" COAST "113 126 68 41 65 126 126 126 127",
        "116 108" COAST "113 126 8 41 65 126 126 126 117",
        "116 112" COAST "113 126 8 41 65 126 126 126 127",
        "116 108" COAST "113 126 8 41 65 126 126 127",
    };
    for (size_t i = 0; i < COUNT(CALLS); i++) {
        struct dsc_call call = parse(CALLS[i]);
        struct dsc_layout layout;
        dsc_layout_read(&layout, &call);
        CHECK_TEXT(layout.possible ? CALLS[i] : "impossible", "impossible");
    }
}

static void an_alert_outlives_the_loss_of_either_end(void)
{
    struct dsc_call call = parse(ALERT);
    struct buffer tones = tones_of(&call);
    for (size_t lost = 0; lost <= 130; lost += 13) {
        struct heard heard = receive(tones.bytes + lost, tones.length - lost, 10, NULL);
        CHECK(heard.count == 1 && is_sure(heard.calls, &call));
        CHECK(heard.first_bit == -(int64_t)lost);
    }
    for (size_t kept = 130; kept < tones.length; kept += 23) {
        struct heard heard = receive(tones.bytes, kept, 10, NULL);
        CHECK(heard.count == 1 && heard.calls[0].alert_category == DSC_DISTRESS);
        for (int i = 0; i < MIN(call.count, heard.calls[0].count); i++)
            CHECK(heard.calls[0].doubtful[i] || heard.calls[0].symbols[i] == call.symbols[i]);
    }
    CHECK(receive(tones.bytes, 120, 10, NULL).count == 0);
    buffer_free(&tones);
}

static void a_call_that_breaks_off_hides_no_other(void)
{
    struct dsc_call broken = parse(AREA_CALL), alert = parse(ALERT);
    for (size_t kept = 100; kept < 600; kept += 45) {
        struct buffer tones = tones_of(&broken);
        buffer_truncate(&tones, kept);
        dsc_encode(&alert, 20, &tones);
        struct heard heard = receive(tones.bytes, tones.length, 10, NULL);
        int found = 0;
        for (int i = 0; i < heard.count; i++)
            found += is_sure(&heard.calls[i], &alert);
        CHECK(found == 1);
        buffer_free(&tones);
    }
}

/* Odds with a mean of 4 are wrong one time in thirteen, so many calls are damaged. */
static void what_is_sure_is_right(void)
{
    struct random random = {1};
    int sure = 0, damaged = 0;
    for (int trial = 0; trial < 100; trial++) {
        struct dsc_call call = parse(ALERT);
        for (int i = 1; i <= 4; i++)
            call.symbols[i] = (uint8_t)random_below(&random, 100);
        call.ecc = dsc_ecc(&call);
        struct buffer tones = tones_of(&call);
        for (size_t i = 0; trial % 2 && i < tones.length; i++)
            tones.bytes[i] ^= 1;
        struct heard heard = receive(tones.bytes, tones.length, 4, &random);
        CHECK(heard.count == 1 && heard.calls[0].alert_category == DSC_DISTRESS);
        CHECK(heard.calls[0].damaged || is_sure(heard.calls, &call));
        *(heard.calls[0].damaged ? &damaged : &sure) += 1;
        buffer_free(&tones);
    }
    CHECK(sure >= 10 && damaged >= 10);
}

/* Any symbols at all make a record. */
static void any_call_can_be_described(void)
{
    static const uint8_t formats[] = {102, 112, 114, 116, 120, 123};
    struct random random = {2};
    for (int trial = 0; trial < 3000; trial++) {
        struct dsc_call call = {.count = 10 + (int)random_below(&random, DSC_MAX_SYMBOLS - 9),
                                .damaged = true};
        for (int i = 0; i < call.count; i++) {
            call.symbols[i] = (uint8_t)random_below(&random, DSC_SYMBOLS);
            call.doubtful[i] = random_below(&random, 20) == 0;
        }
        call.symbols[0] = formats[trial % 6];
        json_t *record = call_record(&call, &(struct reception){0, NAN, NAN, 100, NAN, 0});
        CHECK(strncmp(record_text(record, "text", ""), "DAMAGED: ", 9) == 0);
        CHECK(!(fabs(record_number(record, "latitude", 0)) > 90));
        CHECK(json_array_size(json_object_get(record, "symbols")) == (size_t)call.count);
        json_decref(record);
    }
}

int main(void)
{
    slots_follow_the_standard();
    any_one_symbol_may_be_hurt();
    one_wrong_and_one_lost();
    a_faded_copy_hides_no_clean_one();
    the_layouts_of_the_standard();
    what_the_standard_does_not_allow();
    an_alert_outlives_the_loss_of_either_end();
    a_call_that_breaks_off_hides_no_other();
    what_is_sure_is_right();
    any_call_can_be_described();
    return 0;
}
