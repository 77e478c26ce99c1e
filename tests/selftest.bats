#!/usr/bin/env bats
# shellcheck disable=SC2016,SC2030,SC2031,SC2034,SC2154
load helpers
load bridge
load live
load rig

# broken PROGRAM SCRIPT: makes bin/nvx-selftest, which finds this script in place of the program.
broken() {
    mkdir -p bin
    cp "$(command -v nvx-selftest)" bin
    printf '#!/bin/sh\nreal="%s"\n%s\n' "$(command -v "$1")" "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# fails PART WORDS [OPTION...]
fails() {
    PATH=$PWD/bin:$PATH run -1 nvx-selftest --state s --part "$1" "${@:3}"
    contains "$output" "FAIL $2"
    contains "$output" ",005,A,V,NAVTEX: Built in self test failure"
    has_alert selftest "$1"
}

@test "a sound station passes, and no test message is kept" {
    noise 10 >raw
    card radio raw
    serial_printer
    message GA01 ONE | nvx-store --state s add
    NVX_STATE=s run -0 nvx-selftest --device radio --rate 8000 --printer printer
    same "$(grep -o '^pass [a-z]*' <<<"$output" | paste -sd,)" \
        "pass decoder,pass archive,pass display,pass printer,pass input"
    contains "$output" "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    eventually grep -q 'ABCDEFGHIJKLMNOPQRSTUVWXYZ' paper
    is_stored GA01
    run -1 grep -q ZZ00 <(sqlite3 s/nvx.db .dump)
    prints '' nvx-alert --state s --list
}

@test "a decoder that is deaf, wrong or dead fails, until it is mended" {
    broken nvx-mod 'exec "$real" "$@" --ebn0 -5'
    fails decoder "decoder: the test signal was not copied"
    rm bin/nvx-mod
    broken nvx-merge '"$real" | sed s/XYZ/X*Z/'
    fails decoder "decoder: the test signal was copied with errors"
    rm bin/nvx-merge
    broken nvx-fec 'kill -KILL $$'
    fails decoder "decoder: nvx-fec died: Killed"
    nvx-selftest --state s --part decoder
    prints 0 sqlite3 s/nvx.db 'SELECT sum(fault) FROM status'
}

@test "a damaged archive fails" {
    message GA01 ONE | nvx-store --state s add
    sqlite3 s/nvx.db "UPDATE messages SET record = 'nonsense'"
    fails archive "archive: nvx-store failed: s/nvx.db: damaged"
}

@test "a state that cannot be written fails, and the bridge still gets the alert" {
    touch s
    serial_peer
    run -1 nvx-selftest --state s --part archive --port line
    contains "$output" "FAIL archive"
    hears 'ALR,[0-9.]*,005,A,V,'
}

@test "a display that shows nothing fails" {
    broken nvx-print 'exec "$real" "$@" >/dev/full'
    fails display "display: nvx-print failed: standard output: No space"
}

@test "a printer that is missing or takes nothing fails" {
    fails printer "printer: nowhere: No such file" --printer nowhere
    conf '[printer]' 'command = exit 3'
    fails printer "printer: " --config nvx.conf
    run -0 nvx-selftest --part printer
    same "$output" "skip printer: none is configured"
}

@test "an input that is silent, missing or ended fails, and a good one beside it passes" {
    noise 10 >live
    : >nothing
    card good live
    card mute nothing
    fails inputs "input 490 kHz: the input is silent" --device good --rate 8000 --device mute --khz 490
    contains "$output" "pass input 518 kHz: level -"
    fails inputs "input 518 kHz: nvx-demod failed: absent: no such sound card" --device absent
    fails inputs "input 518 kHz: the command failed with status 7" --command 'exit 7' --raw s16 --rate 8000
}

@test "a rig must answer" {
    start_rig
    wav GA01 ONE >a.wav
    conf '[receiver 490]' 'file = a.wav' "rig = $RIG" 'second = yes'
    run -0 nvx-selftest --part inputs --config nvx.conf
    contains "$output" "pass rig 490 kHz"
    stop_rig
    fails inputs "rig 490 kHz: nvx-tune failed" --config nvx.conf
}

@test "beside a running station it tests that, whose bridge hears of a failure" {
    serial_peer
    serial_printer
    local printer=$!
    receive --raw s16 --rate 8000 --khz 490 --printer printer --port line,38400 \
        --command 'while head -c 16000 /dev/urandom; do sleep 0.1; done'
    eventually bash -c 'test -e s/print.lock && ! flock -sn s/print.lock true'
    eventually stage nvx-frame
    run -0 nvx-selftest --state s --listen 1
    contains "$output" "pass input 490 kHz"
    contains "$output" "pass printer"
    eventually grep -q SELF-TEST paper
    stop "$printer" || true
    run -1 nvx-selftest --state s --part printer
    hears 'ALR,[0-9.]*,005,A,V,'
    is_stored ""
}
