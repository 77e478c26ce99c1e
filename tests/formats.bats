#!/usr/bin/env bats
# SigMF, raw IQ named by its extension, and the formats that need ffmpeg.
# shellcheck disable=SC2154 # run sets stderr
load helpers

TEXT=$'ZCZC GA42\nBUOY UNLIT.\nNNNN'
FOUND='GA42 490 2026-03-14T09:20:10Z BUOY UNLIT.'

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    nvx-mod --iq --rate 2000 --centre 500 --ebn0 20 --output iq.wav <<<"$TEXT"
    nvx-mod --ebn0 20 --tail 1 --output audio.wav <<<"$TEXT"
}

setup() {
    isolate
    cp "$BATS_FILE_TMPDIR"/*.wav .
}

messages() {
    nvx-decode --json "$@" | jq -r '"\(.id) \(.khz) \(.received) \(.text)"'
}

# meta DATATYPE [CAPTURES]
meta() {
    local first='"core:sample_start":0,"core:frequency":489500,"core:datetime":"2026-03-14T09:20:00.000Z"'
    printf '{"global":{"core:datatype":"%s","core:sample_rate":2000},"captures":[{%s}%s]}' \
        "$1" "$first" "${2:-}" >x.sigmf-meta
}

need_ffmpeg() {
    command -v ffmpeg >/dev/null || skip 'ffmpeg is absent'
}

@test "SigMF gives the same samples in every datatype, and its time and frequency" {
    sox -D iq.wav -b 8 coarse.wav
    unit samples --dump coarse.wav >expected
    while read -r datatype type order; do
        sox -D coarse.wav -t "$type" --endian "$order" x.sigmf-data
        meta "$datatype"
        unit samples --dump x.sigmf-data | cmp - expected
    done <<'END'
cu8 u8 little
ci8 s8 little
ci16_le s16 little
ci16_be s16 big
cu16_be u16 big
ci32_le s32 little
cu32_le u32 little
cf32_be f32 big
cf64_le f64 little
cf32_le f32 little
END
    mkdir -p "long/$(printf %0120d 0)" && cp x.sigmf-* long/0*
    prints "$FOUND" messages x.sigmf-meta
    prints "$FOUND" messages x.sigmf-*
    prints "$FOUND" messages long
    for format in pax gnu; do
        tar --format $format -cf x.sigmf long
        prints "$FOUND" messages x.sigmf
    done
}

@test "each SigMF capture has its own time, frequency and header" {
    sox iq.wav -t s16 raw
    { cat raw && printf 'HEAD!' && cat raw; } >x.sigmf-data
    meta ci16_le ",{\"core:sample_start\":$(soxi -s iq.wav),\"core:header_bytes\":5,
        \"core:frequency\":517500,\"core:datetime\":\"2026-03-14T13:20:00Z\"}"
    prints "$FOUND"$'\nGA42 518 2026-03-14T13:20:10Z BUOY UNLIT.' messages x.sigmf-data
}

@test "bad SigMF is refused with its cause" {
    sox iq.wav -t s16 x.sigmf-data
    run -1 nvx-decode x.sigmf-data
    contains "$output" 'x.sigmf-meta: No such file'
    echo '{"global":' >x.sigmf-meta
    run -1 nvx-decode x.sigmf-data
    contains "$output" 'metadata is not JSON'
    meta ci12_le
    run -1 nvx-decode x.sigmf-data
    contains "$output" '"ci12_le", which is not a SigMF sample format'
    meta ci16_le
    sed -i 's/,"core:sample_rate":2000//' x.sigmf-meta
    run -1 nvx-decode x.sigmf-data
    contains "$output" 'give --rate'
    prints "$FOUND" messages --rate 2000 x.sigmf-data
}

@test "raw IQ is known by its extension, with the rate from its name or from --rate" {
    for pair in cu8:u8 cs8:s8 cs16:s16 cs32:s32 cf32:f32; do
        sox iq.wav -t "${pair#*:}" "20260314T092000Z_489500Hz_2ksps.${pair%:*}"
        prints "$FOUND" messages ./*."${pair%:*}"
    done
    mkdir mixed
    mv ./*.cs32 mixed/rec.cs32
    cp audio.wav mixed
    run -1 nvx-decode mixed/rec.cs32
    contains "$output" 'unknown sample rate; give --rate'
    prints 2 eval 'nvx-decode --rate 2000 mixed | grep -c UNLIT'
    prints "$TEXT" nvx-decode --raw s32 --rate 2000 --iq - <mixed/rec.cs32
    run -2 nvx-decode --rate 2000 audio.wav
}

@test "phone recordings are decoded through ffmpeg, whatever their name, also from a pipe" {
    need_ffmpeg
    ffmpeg -v error -i audio.wav x.m4a -write_id3v2 1 x.aac x.webm
    prints "$TEXT" nvx-decode x.aac
    prints "$TEXT" nvx-decode - < <(cat x.m4a)
    # shellcheck disable=SC2016 # the name is meant to look like a command
    local name='concat:$(touch ran)|x'
    mv x.webm "$name"
    prints "$TEXT" nvx-decode "$name"
    [ ! -e ran ]
    head -c 3000 x.m4a >cut.m4a
    run -1 nvx-decode cut.m4a
    contains "$output" 'cut.m4a: this m4a or MP4 file is damaged or has no sound; ffmpeg says: '
}

@test "a playlist is never given to ffmpeg, and without ffmpeg the package is named" {
    printf 'ffconcat version 1.0\nfile audio.wav\n' >list.m4a
    run -1 nvx-decode list.m4a
    contains "$output" 'text, not a recording'
    printf '\0\0\0\30ftypM4A \0\0\0\0' >voice.m4a
    run -1 env PATH="$PWD" "$BUILD/bin/nvx-decode" voice.m4a
    same "$output" 'nvx-decode: voice.m4a: the format is m4a or MP4, which needs the ffmpeg program; install the package ffmpeg'
}
