/* Time and dial from the names and chunks that recording programs write. */
#include "audio/metadata.h"
#include "base/utc.h"
#include "base/util.h"
#include "check.h"

#include <math.h>

static const char *describe(const struct metadata *metadata)
{
    static const char *const contents[] = {"", " audio", " iq"};
    static char text[128];
    char time[UTC_TEXT_SIZE] = "-";
    if (!isnan(metadata->start))
        utc_format_ms(metadata->start, time);
    int length =
        snprintf(text, sizeof text, "%s%s %.10g%s", time, metadata->local_time ? " local" : "",
                 isnan(metadata->dial_khz) ? 0 : metadata->dial_khz, contents[metadata->content]);
    if (metadata->raw_rate > 0)
        snprintf(text + length, sizeof text - (size_t)length, " %.0f", metadata->raw_rate);
    return text;
}

#define TIME "2026-03-14T09:21:07.000Z"

static void test_names(void)
{
    static const char *const cases[][2] = {
        {"SDRSharp_20260314_092107Z_518000Hz_IQ.wav", TIME " 518 iq"},
        {"SDRSharp_20260314_092107Z_516300Hz_AF.wav", TIME " 516.3 audio"},
        {"HDSDR_20260314_092107Z_4209kHz_RF.wav", TIME " 4209 iq"},
        {"SDRuno_20260314_092107Z_518kHz.wav", TIME " 518"},
        {"SDRconnect_IQ_20260314_092107_490000HZ.wav", TIME " 490 iq"},
        {"14-Mar-2026 092107.250 0.518MHz.wav", TIME " local 518"},
        {"14-MAR-2026 092107 4,2095 MHz.wav", TIME " local 4209.5"},
        {"14-Mar-2026 092107Z 0.518MHz.wav", TIME " 518"},
        {"g001_0.504M_250k.cu8", "- 504 iq 250000"},
        {"2026-03-14_09-21-07_2400000SPS_518000Hz.CS16", TIME " 518 iq 2400000"},
        {"night 504kHz 2.4Msps.cf32", "- 504 iq 2400000"},
        {"48kHz_504000Hz.cfile", "- 504 iq 48000"},
        {"504000Hz_192000Hz.cs32", "- 504 iq 192000"},
        {"gqrx_20260314_092107_518000_96000_fc.cs16", TIME " 518 iq 96000"},
        {"night.cs8", "- 0 iq"},
        {"night_0.504M_250k.cs", "- 0"},
        {"baseband_518000Hz_09-21-07_14-03-2026.wav", TIME " local 518 iq"},
        {"audio_516300Hz_09-21-07_14-03-2026.wav", TIME " local 516.3 audio"},
        {"gqrx_20260314_092107_516300.wav", TIME " 516.3"},
        {"gqrx_20260314_092107_518000_1800000_fc.raw", TIME " 518 iq 1800000"},
        {"kiwi.example.org_2026-03-14T09_21_07Z_517.00_usb.wav", TIME " 517 audio"},
        {"20260314T092107Z_518000_harbour_iq.wav", TIME " 518 iq"},
        {"20260314T092107Z_518000.wav", TIME " 518"},
        {"websdr_recording_start_2026-03-14T09_21_07Z_517.0kHz.wav", TIME " 517"},
        {"2026-03-14_09-21-07_2400000SPS_518000Hz.wav", TIME " 518"},
        {"sdrangel.2026-03-14T09_21_07_250.wav", TIME " 0"},
        {"20260314092107.flac", TIME " 0"},
        {"watch 2026-03-14 0921.flac", "2026-03-14T09:21:00.000Z 0"},
        {"2026-03-14T10:21:07+01:00.wav", TIME " 0"},
        {"20260314T145107+0530_490kHz.wav", TIME " 490"},
        {"2026-03-14T04:21:07-05:00.wav", TIME " 0"},
        {"20260314T092107-0518.wav", TIME " 0"},
        {"2026-03-14T09:21:07-09:50:00.wav", TIME " 0"},
        {"navtex-490kHz.wav", "- 490"},
        {"20260314_092107_123456.wav", TIME " 0"},
        {"20260314T092107Z_250000sps.wav", TIME " 0"},
        {"not-iq_tone_1000Hz_48kHz.wav", "- 0"},
        {"20260230_092107.wav", "- 0"},
        {"20260314_250000.wav", "- 0"},
        {"120260314_092107.wav", "- 0"},
        {"20260314_092107_518kHz/plain.wav", "- 0"},
        {"99999999999999999999999999999999999999999Hz", "- 0"},
        {"14-Ma", "- 0"},
        {"", "- 0"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct metadata metadata = metadata_from_name(cases[i][0]);
        CHECK_TEXT(describe(&metadata), cases[i][1]);
    }
}

static const char *with_chunk(const char *name, const char *id, const void *body, size_t length)
{
    struct metadata metadata = metadata_from_name(name);
    metadata_add_chunk(&metadata, id, body, length);
    return describe(&metadata);
}

static void test_auxi(void)
{
    static const uint8_t binary[36] = {0xEA, 7, 3, 0, 6,   0, 14,          0,    9,   0,
                                       21,   0, 7, 0, 250, 0, [32] = 0x70, 0xE7, 0x07};
    CHECK_TEXT(with_chunk("20200101_000000_490kHz", "auxi", binary, 36),
               "2026-03-14T09:21:07.250Z 518 iq");
    CHECK_TEXT(with_chunk("", "auxi", binary, 35), "- 0");
    CHECK_TEXT(with_chunk("20260314_092107_490kHz_AF", "auxi", (uint8_t[36]){0}, 36),
               TIME " 490 audio");

    static const char xml[] = "<?xml version=\"1.0\"?><Definition CurrentTimeUTC=\"14-03-2026 "
                              "09:21:07\" RadioCenterFreq=\"500000\"/>";
    uint8_t wide[2 * sizeof xml] = {0};
    for (size_t i = 0; i < sizeof xml; i++)
        wide[2 * i] = (uint8_t)xml[i];
    CHECK_TEXT(with_chunk("", "auxi", xml, sizeof xml), TIME " 500 iq");
    CHECK_TEXT(with_chunk("14-Mar-2026 112107", "auxi", xml, sizeof xml), TIME " 500 iq");
    CHECK_TEXT(with_chunk("", "auxi", wide, sizeof wide), TIME " 500 iq");
}

static void test_rcvr(void)
{
    static const uint8_t rcvr[34] = {0x70, 0xE7, 0x07, [8] = 0x83, 0x28, 0xB5, 0x69};
    CHECK_TEXT(with_chunk("", "rcvr", rcvr, sizeof rcvr), TIME " 518 iq");
    CHECK_TEXT(with_chunk("", "rcvr", rcvr, 11), "- 0");
}

static void test_bext_and_kiwi(void)
{
    char bext[602] = {0};
    snprintf(bext + 320, 19, "2026:03:1409:21:07");
    CHECK_TEXT(with_chunk("", "bext", bext, sizeof bext), TIME " local 0");
    CHECK_TEXT(with_chunk("20200101_000000", "bext", bext, sizeof bext),
               "2020-01-01T00:00:00.000Z 0");

    /* Saturday 09:21:08.5 UTC is 552086.5 s into the GPS week. */
    uint8_t kiwi[10] = {3, 0, 0x96, 0x6C, 0x08, 0, 0x00, 0x65, 0xCD, 0x1D};
    CHECK_TEXT(with_chunk("20260314T092107Z", "kiwi", kiwi, 10), "2026-03-14T09:21:08.500Z 0 iq");
    CHECK_TEXT(with_chunk("20260313T092107Z", "kiwi", kiwi, 10), "2026-03-13T09:21:07.000Z 0 iq");
    CHECK_TEXT(with_chunk("", "kiwi", kiwi, 10), "- 0 iq");
    kiwi[0] = 255;
    CHECK_TEXT(with_chunk("20260314T092107Z", "kiwi", kiwi, 10), TIME " 0 iq");
}

int main(void)
{
    test_names();
    test_auxi();
    test_rcvr();
    test_bext_and_kiwi();
    return 0;
}
