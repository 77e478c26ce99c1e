#!/usr/bin/env bats
# The samples that come out of files, pipes and sound cards, compared exactly.
load helpers

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    sox -R -n -r 8000 -b 16 plain.wav synth 2 whitenoise vol 0.5
    sox plain.wav -t s16 s16
    sox plain.wav -t f32 f32
}

setup() {
    isolate
    cp "$BATS_FILE_TMPDIR"/{plain.wav,s16,f32} .
}

# gives EXPECTED FILE [OPTION...]: the same floats from the file and from a pipe cut at odd places.
gives() {
    unit samples --dump "${@:3}" "$2" | cmp - "$1"
    dribble 511 <"$2" | unit samples --dump "${@:3}" - | cmp - "$1"
}

# le WIDTH VALUE...: little-endian numbers.
le() {
    local value byte value_text
    for value in "${@:2}"; do
        for ((byte = 0; byte < $1; byte++)); do
            printf -v value_text '\\x%02x' $((value >> 8 * byte & 255))
            printf '%b' "$value_text"
        done
    done
}

# header RIFF_SIZE [CHANNELS] [RATE]: a WAV file up to the end of its format.
header() {
    printf RIFF && le 4 "$1" && printf 'WAVEfmt ' && le 4 16
    le 2 1 "${2:-1}" && le 4 "${3:-8000}" 16000 && le 2 2 16
}

# chunk ID SIZE
chunk() {
    printf %s "$1" && le 4 "$2"
}

# card [PLUG_SLAVE_SETTINGS]: an ALSA device, "card", that captures the file s16.
card() {
    export ALSA_CONFIG_PATH=$PWD/alsa.conf
    cat >alsa.conf <<END
pcm.card {
    type file
    slave.pcm ${1:-"{ type null }"}
    file /dev/null
    infile "$PWD/s16"
}
END
}

@test "every lossless format and depth gives the same samples" {
    sox plain.wav -b 24 24.wav
    sox plain.wav -b 32 32.wav
    sox plain.wav -e float -b 32 float.wav
    sox plain.wav -e float -b 64 double.wav
    sox plain.wav -B big-endian.wav
    for file in lossless.{flac,aiff,w64,au}; do
        sox plain.wav "$file"
    done
    for file in *.wav lossless.*; do
        gives f32 "$file"
    done
}

@test "lossy formats give the same samples from a pipe as from a file" {
    sox plain.wav -e u-law lossy.wav
    sox plain.wav lossy.ogg
    sox plain.wav lossy.mp3
    { printf 'ID3\3\0\0\0\10\0\0' && head -c 131072 /dev/zero && cat lossy.mp3; } >lossy.tagged.mp3
    for file in lossy.*; do
        unit samples --dump "$file" >expected
        (($(stat -c %s expected) >= 64000))
        gives expected "$file"
    done
}

@test "an MP3 of varying bit rate with no index is read to its end, and on past damage" {
    sox plain.wav -r 44100 -C -2.2 -t mp3 - pad 0 10 | cat >varying.mp3
    (($(unit samples --dump varying.mp3 | wc -c) >= 12 * 44100 * 4))
    dd if=/dev/zero of=varying.mp3 bs=3000 seek=2 count=1 conv=notrunc status=none
    run -1 unit samples varying.mp3
    contains "$output" "varying.mp3: cut short or damaged: 11."
}

@test "a second FLAC or Ogg stream in one file is not dropped in silence" {
    for format in flac ogg; do
        sox plain.wav one.$format
        cat one.$format one.$format one.$format >joined
        run -1 unit samples joined
        contains "$output" "what follows the first 2.0 s is damaged or another recording"
    done
}

@test "raw samples are scaled as sox scales them" {
    for format in u8 s8 s16 f32; do
        sox -D plain.wav -t $format raw
        sox -t $format -r 8000 -c 1 raw -t f32 expected
        gives expected raw --raw $format --rate 8000
    done
}

@test "a pipe fed one or three bytes at a time gives the same samples" {
    sox plain.wav -b 24 -c 2 short.wav trim 0 0.05
    sox short.wav short.flac
    sox short.wav -t f32 expected
    for file in short.*; do
        dribble 1 <"$file" | unit samples --dump - | cmp - expected
        dribble 3 <"$file" | unit samples --dump - | cmp - expected
    done
}

@test "a WAV size of 0, a streaming size or too small a size loses nothing" {
    for size in 0 0xFFFFFFFF 0x7FFFF000 0x80000000 1000 1001; do
        { header $((size + 36)) && chunk data $size && cat s16; } >sized.wav
        gives f32 sized.wav 2>notes
        prints '' cat notes
        same "$(unit samples sized.wav)" "8000 Hz, 1 ch, 16000 frames, 2.0 s"
    done
}

@test "other chunks, padded or not, are never taken for samples" {
    {
        header 132081
        chunk JUNK 100000 && head -c 100000 /dev/zero
        chunk odd1 3 && printf 'abc\0'
        chunk odd2 3 && printf abc
        chunk data 32000 && cat s16
        chunk 'cue ' 5 && printf 'abcde\0'
    } >chunks.wav
    gives f32 chunks.wav
    same "$(unit samples chunks.wav)" "8000 Hz, 1 ch, 16000 frames, 2.0 s"
}

@test "RF64 takes its size from ds64" {
    {
        chunk RF64 0xFFFFFFFF && printf WAVE && chunk ds64 28 && le 8 32084 32000 16000 && le 4 0
        header 0 | tail -c 24
        chunk data 0xFFFFFFFF && cat s16 && chunk LIST 4 && printf INFO
    } >long.wav
    gives f32 long.wav
}

@test "a KiwiSDR's many data chunks are one recording, in IQ" {
    local name=20260314T092107Z_518000_iq.wav
    {
        header 32132 2
        for block in 0 1 2 3; do
            chunk kiwi 10 && le 2 0 && le 4 $((552086 + block)) 0
            chunk data 8000 && dd if=s16 bs=8000 skip=$block count=1 status=none
        done
    } >$name
    gives f32 $name
    same "$(unit samples $name)" "8000 Hz, 2 IQ, 8000 frames, 1.0 s, 2026-03-14T09:21:08.000Z, 518 kHz"
}

@test "WAV files joined by cat are read on, unless the format changes" {
    cat plain.wav plain.wav >twice.wav
    cat f32 f32 >expected
    gives expected twice.wav
    sox plain.wav -r 4000 other.wav
    run -1 unit samples <(cat plain.wav other.wav)
    contains "$output" "a recording in another format follows"
    contains "$output" "16000 frames"
}

@test "a file that is cut short is read as far as it goes, and that is said" {
    head -c 16045 plain.wav >cut.wav
    run -0 unit samples cut.wav
    same "$output" $'samples: cut.wav: shorter than its header says\n8000 Hz, 1 ch, 8000 frames, 1.0 s'
    sox plain.wav whole.flac
    head -c 20000 whole.flac >cut.flac
    run -1 unit samples cut.flac
    contains "$output" "cut.flac: cut short or damaged: only 1.0 s of 2.0 s could be read"
}

@test "NaN, infinity and absurd values become 0, with one note" {
    le 4 0x7FC00000 0xFF800000 0x7F000000 >bad
    cat bad f32 bad >raw
    cat <(head -c 12 /dev/zero) f32 <(head -c 12 /dev/zero) >expected
    unit samples --dump --raw f32 --rate 8000 raw 2>notes | cmp - expected
    same "$(grep -c NaN notes)" 1
}

@test "samples come out while the pipe is still open" {
    sox plain.wav open.flac
    sox plain.wav open.ogg
    sox plain.wav open.mp3
    for file in plain.wav open.*; do
        rm -f pipe && mkfifo pipe
        exec 5<>pipe
        cat "$file" >&5
        run -0 timeout 60 "$BUILD/tests/unit/samples" --frames 12000 pipe 5>&-
        exec 5>&-
        contains "$output" "12000 frames"
    done
}

@test "names and chunks give the time and the dial" {
    unit metadata
    cp plain.wav audio_516300Hz_09-21-07_14-03-2026.wav
    contains "$(TZ=CET-1 unit samples audio_*)" "2026-03-14T08:21:07.000Z, 516.3 kHz"
    cp f32 gqrx_20260314_092107_518000_8000_fc.raw
    same "$(unit samples gqrx_*)" "8000 Hz, 2 IQ, 8000 frames, 1.0 s, 2026-03-14T09:21:07.000Z, 518 kHz"
    sox plain.wav -r 192000 test-192kHz.wav
    same "$(unit samples test-*)" "192000 Hz, 1 ch, 384000 frames, 2.0 s"
}

@test "a sound card gives its samples, then silence rather than an echo" {
    card
    cat f32 <(head -c 16000 /dev/zero) >expected
    unit samples --dump --device --rate 8000 --frames 20000 card | cmp - expected
}

@test "a sound card is used at the rate and channels that it has" {
    card '{ type multi slaves.a { pcm { type null } channels 2 }
        bindings { 0 { slave a channel 0 } 1 { slave a channel 1 } } }'
    same "$(unit samples --device --frames 100 card)" "48000 Hz, 2 ch, 100 frames"
}

@test "capture outlives an overrun, an unplugged or hung card and a stalled pipe, on time" {
    card
    run -0 unit capture card
    same "$output" "capture: card: overrun 1: samples were lost"
}

@test "live time stays right for weeks, although the card's clock is off" {
    unit sample_clock
}
