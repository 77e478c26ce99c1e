#!/usr/bin/env bats
# --save: each transmission as a FLAC file.
# shellcheck disable=SC2154 # run sets stderr
load helpers

FIRST=$'ZCZC GA42\nNORTH BANK BUOY UNLIT.\nNNNN'
SECOND=$'ZCZC KB07\nGALE 8 EXPECTED.\nNNNN'
START=(--start 2026-03-14T09:20:00Z)

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    nvx-mod --rate 11025 --ebn0 10 --lead 30 --tail 10 --output first.wav <<<"$FIRST"
    nvx-mod --rate 11025 --ebn0 10 --seed 2 --lead 5 --tail 5 --output second.wav <<<"$SECOND"
    sox first.wav second.wav night.wav
}

setup() {
    isolate
    cp "$BATS_FILE_TMPDIR"/*.wav .
}

messages() {
    nvx-decode --json "$@" | jq -r '"\(.id // .type) \(.khz) \(.received[:18]) \(.text)"' | sort
}

@test "each transmission is one mono 8 kHz file, which gives the same message, time and channel" {
    messages --save kept/signals --khz 490 "${START[@]}" night.wav >expected
    same "$(wc -l <expected)" 2
    files=(kept/signals/*)
    same "${#files[@]}" 2
    [[ ${files[0]} == kept/signals/20260314T09202?Z_490kHz_nvx.flac ]]
    same "$(soxi -t "${files[0]}") $(soxi -c "${files[0]}") $(soxi -r "${files[0]}")" 'flac 1 8000'
    (($(soxi -s "${files[0]}") < 40 * 8000))
    messages kept | diff - expected
    nvx-demod --save kept/signals --khz 490 "${START[@]}" night.wav >/dev/null
    same "$(echo kept/signals/*)" "${files[*]}"
}

@test "the saved level is constant, because a change of gain would cost weak signals" {
    nvx-mod --ebn0 8 --output steady.wav <<<"$FIRST"
    nvx-demod --save kept "${START[@]}" steady.wav >/dev/null
    rms() { sox "$1" -n trim "$2" 2 lowpass 2000 stat 2>&1 | awk '/RMS +amp/ { print $3 }'; }
    for at in 1 8 14; do
        echo "$(rms kept/*.flac $at) $(rms steady.wav $at)"
    done | awk '{ gain = $1 / $2 } NR > 1 && (gain / last > 1.01 || last / gain > 1.01) { exit 1 } { last = gain }'
}

@test "each channel of faint wide IQ is saved apart, also next to another on HF" {
    nvx-mod --iq --rate 24000 --centre 9500 --ebn0 15 --output a.wav <<<"$FIRST"
    nvx-mod --iq --rate 24000 --centre 10000 --ebn0 15 --seed 2 --output b.wav <<<"$SECOND"
    mkdir in
    sox -m a.wav b.wav -e float in/20260314T092000Z_4200kHz_IQ.wav vol 0.00001
    messages --save in/kept in >expected
    same "$(cut -d ' ' -f 1,2 expected | paste -sd ' ')" 'GA42 4209.5 KB07 4210'
    messages in/kept | diff - expected
    messages --save in/kept in | diff - expected
}

@test "the limit deletes the oldest saved files, and no others" {
    mkdir kept
    head -c 900000 /dev/zero | tee kept/mine.flac >kept/20200101T000000Z_518kHz_nvx.flac
    touch -d 2020-01-01 kept/*
    nvx-demod --save kept --save-limit 1 "${START[@]}" night.wav >/dev/null
    same "$(find kept -type f | cut -c6-9 | sort -u | paste -sd ' ')" '2026 mine'
}

@test "a long transmission is saved in parts that are read back as one" {
    { echo 'ZCZC GA43' && seq -f 'BUOY NUMBER %g IS UNLIT.' 8 && echo NNNN; } >text
    nvx-mod --rate 4000 --ebn0 15 --output long.wav text
    nvx-demod --save kept --save-limit 1 "${START[@]}" long.wav >/dev/null
    same "$(find kept -type f | wc -l)" 2
    contains "$(nvx-decode kept)" "$(<text)"
}

@test "a folder that cannot be written is reported once, and decoding continues" {
    touch file
    run -1 --separate-stderr nvx-decode --save file/kept night.wav
    same "$output" "$FIRST"$'\n\n'"$SECOND"
    same "$stderr" 'nvx-decode: night.wav: file/kept: cannot save the signal, but decoding continues: Not a directory'
    run -1 bash -c 'ulimit -f 50 && nvx-decode --save full night.wav'
    contains "$output" 'File too large'
    contains "$output" "$SECOND"
    prints '' ls full
}

@test "a station saves what nvx.conf says, and stores the message even if it cannot" {
    sox second.wav -t s32 second.raw
    touch file
    printf '%s\n' 'save = ~/kept' 'save-limit = 5 MB' '[receiver 518]' 'file = first.wav' \
        '[receiver 490]' 'file = second.raw' 'raw = s32' 'rate = 11025' 'save = file/kept' >nvx.conf
    contains "$(nvx-receive --config nvx.conf --dry-run)" '/kept --save-limit 5'
    run nvx-receive --config nvx.conf --state state --quiet
    contains "$output" 'cannot save the signal'
    prints 'GA42 KB07' eval 'nvx-store --state state list | jq -r .id | sort | paste -sd " "'
    prints "$FIRST" nvx-decode kept/*_518kHz_nvx.flac
}
