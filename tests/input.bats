#!/usr/bin/env bats
# What nvx-demod takes as input, seen through the receiver. samples.bats compares samples exactly.
load helpers

TEXT=$'ZCZC GA42\nNORTH BANK BUOY UNLIT.\nNNNN'

setup_file() {
    nvx-mod --ebn0 20 --output "$BATS_FILE_TMPDIR/signal.wav" <<<"$TEXT"
}

setup() {
    isolate
    cp "$BATS_FILE_TMPDIR/signal.wav" .
}

teardown() {
    [ -z "${listener:-}" ] || kill "$listener" 2>/dev/null || true
}

# hears NVX_DEMOD_ARGUMENT...
hears() {
    nvx-demod "$@" >bits
    contains "$(nvx-fec --text <bits)" "$TEXT"
}

# field NAME NVX_DEMOD_ARGUMENT...: of the message.
field() {
    nvx-demod "${@:2}" | nvx-fec | nvx-frame | jq -r ".$1"
}

@test "FLAC, Ogg, MP3 and 8-bit WAV are decoded from a file and from a pipe" {
    sox -V1 signal.wav -b 8 coded.wav
    for file in coded.{flac,ogg,mp3}; do
        sox -V1 signal.wav "$file"
    done
    for file in coded.*; do
        hears "$file"
        hears - < <(cat "$file")
    done
}

@test "raw samples are decoded in each format, as audio and as IQ" {
    nvx-mod --iq --rate 2000 --ebn0 20 --output iq.wav <<<"$TEXT"
    for format in u8 s8 s16 f32; do
        hears --raw $format --rate 8000 - < <(sox signal.wav -t $format -)
        hears --raw $format --rate 2000 --iq - < <(sox iq.wav -t $format -)
    done
}

@test "sox's streamed WAV gives the same bits, however the pipe is cut" {
    sox signal.wav -t s16 - | sox -V1 -t s16 -r 8000 -c 1 - -t wav - | cat >stream.wav
    nvx-demod --start 2026-03-14 - < <(cat stream.wav) >whole
    dribble 511 <stream.wav | nvx-demod --start 2026-03-14 - | cmp - whole
    contains "$(nvx-fec --text <whole)" "$TEXT"
}

@test "arecord's 24 bits in four bytes are decoded" {
    sox signal.wav -t wavpcm -b 32 padded.wav vol 0.00390625
    printf '\30' | dd of=padded.wav bs=1 seek=34 conv=notrunc status=none
    hears padded.wav
}

@test "a compressed WAV whose writer was killed before it wrote the sizes is decoded" {
    local coding data
    for coding in ima-adpcm u-law; do
        sox signal.wav -e $coding killed.wav
        data=$(grep -abo -m1 data killed.wav | cut -d: -f1 | head -1)
        for at in 4 $((data + 4)); do
            dd if=/dev/zero of=killed.wav bs=1 seek=$at count=4 conv=notrunc status=none
        done
        hears killed.wav
    done
    hears - < <(cat killed.wav)
}

@test "NaN samples in the signal cost one note and no text" {
    sox signal.wav -t f32 raw
    for at in 10 100000 110000; do
        printf '\0\0\300\177\0\0\200\177' | dd of=raw bs=4 seek=$at conv=notrunc status=none
    done
    hears --raw f32 --rate 8000 raw 2>notes
    same "$(grep -c NaN notes)" 1
}

@test "what is no recording is refused with its cause" {
    touch empty
    echo "$TEXT" >text.wav
    head -c 30 signal.wav >header.wav
    head -c 5000 /dev/zero >bare
    { head -c 24 signal.wav && printf '\1\0\0\0' && tail -c +29 signal.wav; } >slow.wav
    { head -c 22 signal.wav && printf '\0\0' && tail -c +25 signal.wav; } >none.wav
    mkdir folder
    while IFS='|' read -r file cause; do
        run -1 nvx-demod "$file"
        contains "$output" "nvx-demod: $file: $cause"
    done <<'END'
absent|No such file or directory
folder|Is a directory
empty|empty
text.wav|text, not a recording
header.wav|the WAV file ends before its samples begin
bare|not a recording in a known format
slow.wav|a sample rate of 1 Hz is impossible
none.wav|0 channels
END
}

@test "a FLAC file that is cut short gives what it holds, and exit status 1" {
    sox signal.wav whole.flac pad 0 1 repeat 1
    head -c $(($(stat -c %s whole.flac) * 6 / 10)) whole.flac >cut.flac
    run -1 --separate-stderr nvx-demod cut.flac
    contains "$(nvx-fec --text <<<"$output")" "$TEXT"
    # shellcheck disable=SC2154 # set by run
    contains "$stderr" "cut.flac: cut short or damaged"
}

@test "time and channel come from the file's name, unless options give them" {
    local name=SDRSharp_20260314_092100Z_490000Hz_IQ.wav
    nvx-mod --iq --rate 2000 --output $name <<<"$TEXT"
    contains "$(field received $name)" 2026-03-14T09:21:1
    same "$(field khz $name)" 490
    contains "$(field received --start 2025-01-01T00:00Z $name)" 2025-01-01T00:00:1
}

@test "a sound card is listed, and decoded on this machine's time" {
    sox signal.wav -t s16 raw
    export ALSA_CONFIG_PATH=$PWD/alsa.conf
    cat >alsa.conf <<END
pcm.radio {
    type file
    slave.pcm { type null }
    file /dev/null
    infile "$PWD/raw"
    hint.description "The radio"
}
END
    same "$(nvx-demod --list-devices)" $'radio\tThe radio'
    local began=$EPOCHSECONDS
    nvx-demod --device radio --rate 8000 > >(nvx-fec | nvx-frame >record) 3>&- &
    listener=$!
    eventually grep -q 'GA42.*}$' record
    kill "$listener"
    same "$(jq -r .text record)" "NORTH BANK BUOY UNLIT."
    local received
    received=$(jq '.received | fromdate' record)
    ((received >= began && received < EPOCHSECONDS + 30))
    run -1 nvx-demod --device absent
    contains "$output" "absent: no such sound card"
}

@test "a default device that leads to an absent sound server is explained" {
    touch server
    cat >alsa.conf <<END
pcm.default { type shm server absent pcm radio }
server.absent { socket "$PWD/server" }
END
    ALSA_CONFIG_PATH=$PWD/alsa.conf run -1 nvx-demod --device default
    contains "$output" 'sound server such as PipeWire'
    contains "$output" 'plughw:CARD='
}
