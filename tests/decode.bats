#!/usr/bin/env bats
# nvx-decode: the whole chain on recordings.
# shellcheck disable=SC2154 # run sets stderr
load helpers

FIRST=$'ZCZC GA42\nNORTH BANK BUOY UNLIT. MARINERS ARE ASKED TO KEEP WELL CLEAR.\nNNNN'
SECOND=$'ZCZC KB07\nGALE 8 EXPECTED.\nNNNN'

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    nvx-mod --rate 4000 --ebn0 15 --output first.wav <<<"$FIRST"
    nvx-mod --rate 4000 --ebn0 15 --output second.wav <<<"$SECOND"
}

setup() {
    isolate
    cp "$BATS_FILE_TMPDIR"/*.wav .
}

teardown() {
    [ -z "${decoder:-}" ] || kill "$decoder" 2>/dev/null || true
}

# beside NAME SCRIPT: a copy of nvx-decode in bin/, with a script as one of its siblings.
beside() {
    mkdir -p bin
    cp "$BUILD/bin/nvx-decode" bin
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

gone() {
    ! ps -o stat= -p "$1" | grep -qv Z
}

@test "a recording's text is shown as it was broadcast, from a file or a pipe" {
    run -0 nvx-decode first.wav
    same "$output" "$FIRST"
    same "$(nvx-decode < <(cat second.wav))" "$SECOND"
}

@test "the real recordings give their known text with no option" {
    need_shared
    for name in niton-iq.wav slow-clock.flac; do
        nvx-decode "$SHARED/recordings/$name" | diff - "$SHARED/recordings/${name%.*}.txt"
    done
    contains "$(nvx-decode "$SHARED/recordings/mondolfo.wav")" \
        "$(cat "$SHARED/recordings/mondolfo.txt")"
}

@test "--details and --width shape the text, and nvx-demod's options reach it" {
    run -0 nvx-decode --details --width 40 --khz 490 --start 2026-03-14T09:21Z first.wav
    contains "$output" "490 kHz"
    contains "$output" "2026-03-14 09:21"
    contains "$output" $'MARINERS ARE\nASKED'
}

@test "files are decoded side by side, and shown in the order given" {
    mkfifo slow quick
    nvx-decode --jobs 2 slow quick >shown 3>&- &
    decoder=$!
    timeout 60 cp second.wav quick
    timeout 60 cp first.wav slow
    wait $decoder
    same "$(cat shown)" "==> slow <=="$'\n'"$FIRST"$'\n\n'"==> quick <=="$'\n'"$SECOND"
}

@test "an unreadable file is named, and the others go on" {
    echo words >text.wav
    run -1 --separate-stderr nvx-decode --json first.wav absent text.wav second.wav
    same "$(jq -r '.file + " " + .id' <<<"$output")" $'first.wav GA42\nsecond.wav KB07'
    same "$stderr" "nvx-decode: absent: No such file or directory
nvx-decode: text.wav: text, not a recording"
}

@test "when there is no message it says why" {
    nvx-mod --rate 4000 --lead 5 --output silent.wav </dev/null
    nvx-mod --rate 4000 --lead 5 --ebn0 0 --output noise.wav </dev/null
    sox first.wav idle.wav trim 0 9
    nvx-mod --rate 4000 --output bare.wav <<<"ALL SHIPS IN THE AREA KEEP A SHARP LOOKOUT"
    run -0 --separate-stderr nvx-decode silent.wav noise.wav idle.wav bare.wav
    same "$output" $'==> bare.wav <==\nALL SHIPS IN THE AREA KEEP A SHARP LOOKOUT'
    contains "$stderr" "silent.wav: no message: the recording holds only silence"
    contains "$stderr" "noise.wav: no message: no signal found"
    contains "$stderr" "idle.wav: no message: a signal at "
    contains "$stderr" "bare.wav: no message: a signal with no header"
    contains "$(nvx-decode --hard noise.wav 2>&1)" "no message: no text found"
}

@test "--dry-run prints a pipeline that does the same, whatever the file is called" {
    # shellcheck disable=SC2016 # the name is meant to look like a command
    local name='-it'\''s $(touch ran) *.wav'
    cp -- first.wav "$name"
    same "$(nvx-decode --dry-run --json --khz 490 first.wav)" \
        "nvx-demod --all --khz 490 first.wav | nvx-fec | nvx-frame --fragments"
    same "$(nvx-decode -- "$name")" "$FIRST"
    nvx-decode --dry-run -- "$name" >script
    same "$(sh script)" "$FIRST"
    PATH=/usr/bin:/bin "$BUILD/bin/nvx-decode" --dry-run first.wav >script
    same "$(PATH=/usr/bin:/bin sh script)" "$FIRST"
    [ ! -e ran ]
}

@test "no state folder is touched, even with NVX_STATE set" {
    export NVX_STATE=$PWD/state
    same "$(nvx-decode first.wav)" "$FIRST"
    same "$(sh -c "$(nvx-decode --dry-run first.wav)")" "$FIRST"
    [ ! -e state ]
    [ ! -e "$XDG_STATE_HOME" ]
}

@test "wrong usage is reported once, with exit status 2" {
    run -2 nvx-decode --khz many first.wav second.wav
    same "$(grep -c -- --khz <<<"$output")" 1
    run -2 nvx-decode --raw s16 first.wav
    contains "$output" --rate
    run -2 nvx-decode - -
    contains "$output" "only once"
}

@test "a full disk is an error, and a closed pipe is not" {
    for form in --json --details; do
        run -1 bash -c "nvx-decode $form first.wav >/dev/full"
        contains "$output" "No space left on device"
    done
    mkfifo endless
    run -0 timeout 60 bash -o pipefail -c 'nvx-decode first.wav endless | head -1'
    same "$output" "==> first.wav <=="
}

@test "a stage that dies is named" {
    beside nvx-fec 'kill -KILL $$'
    run -1 bin/nvx-decode first.wav
    same "$output" "nvx-decode: first.wav: nvx-fec died: Killed"
}

@test "no stage outlives nvx-decode" {
    beside nvx-demod 'echo $$ >stage; exec sleep 100'
    bin/nvx-decode first.wav 3>&- &
    decoder=$!
    eventually test -s stage
    kill -KILL $decoder
    eventually gone "$(cat stage)"
}

@test "progress shows on a terminal, and is wiped before the text" {
    # Records, since on a busy machine nvx-print may write only after progress is due again.
    TERM=xterm script -qec 'nvx-decode --json first.wav' /dev/null >screen </dev/null
    contains "$(cat screen)" "[1/1]"
    contains "$(cat screen)" $'\r\e[K{"type":"message"'
}

@test "a DSC call is shown as text and in a table, and not only in JSON" {
    echo 112 23 20 01 23 40 105 15 03 00 01 18 09 21 109 127 | nvx-mod --dsc --output call.wav
    run -0 nvx-decode call.wav
    same "${lines[0]}" DSC
    contains "${lines[1]}" 'FROM 232001234'
    contains "$(nvx-decode --merge call.wav)" 'FROM 232001234'
    contains "$(nvx-decode --csv call.wav)" 'FROM 232001234'
}
