#!/usr/bin/env bats
# Clauses that only the whole station can meet: from a signal to its paper, archive and bridge.
# shellcheck disable=SC2034,SC2154
load helpers
load bridge
load live

# faketime(1) itself fails if a process that was killed has left a semaphore under its number.
# shellcheck disable=SC2016
ON_FALSE_CLOCK=(env 'LD_PRELOAD=/usr/$LIB/faketime/libfaketime.so.1'
    "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0")

# broadcast ID...: a signal with a message under each header.
broadcast() {
    printf 'ZCZC %s\nNORTH BANK BUOY UNLIT.\nNNNN\n' "$@" | nvx-mod --ebn0 11 --tail 3
}

# sorted PATTERN FILE: the identities that the pattern's group finds.
sorted() {
    sed -nE "s/$1.*/\\1/p" "$2" | sort | xargs
}

@test "from the air, each output takes its own stations and subjects, once, under a sound header" {
    nvx-filter --state s --save --port store --stations EG --subjects ABDLE
    nvx-filter --state s --save --port printer --stations G --subjects ABDL
    nvx-filter --state s --save --port ins --stations K --subjects C
    touch paper
    serial_peer
    radio air
    receive --config nvx.conf --printer paper --port line,38400
    broadcast GA01 GA01 GE02 EB03 KC04 GX00 GX00 'G?06' KE07 KL05 | tail -c +45 >air
    hears ,KL05,
    stop "$station"
    is_stored "EB03 GA01 GE02 GX00 GX00"
    same "$(sorted '^([A-Z]{2}[0-9]{2}) ' paper)" "GA01 GX00 GX00"
    same "$(sorted '^.CRNRX,[0-9]+,001,[0-9]+,(....),' heard)" "KC04 KL05"
}

@test "SAR that is stored, printed or sent alerts, and SAR that every output excludes does not" {
    nvx-filter --state s --save --port store --stations G
    nvx-filter --state s --save --port printer --stations K
    nvx-filter --state s --save --port ins --stations E
    broadcast GD01 KD02 ED03 UD04 KA05 >air.wav
    touch paper
    serial_peer
    receive --file air.wav --printer paper --port line,38400
    wait "$station"
    is_stored GD01
    is_alerted sar "ED03 GD01 KD02"
    is_alerted navigational ""
}

@test "SAR that only the printer's stations in nvx.conf choose alerts too" {
    broadcast KD02 KA05 >air.wav
    touch paper
    conf '[store]' 'stations = G' '[printer]' 'device = paper' 'stations = K'
    receive --config nvx.conf --file air.wav
    wait "$station"
    is_alerted sar KD02
    is_alerted navigational ""
}

@test "a printer out of action raises an alert, and prints what came meanwhile once it is back" {
    radio air
    serial_peer
    conf '[printer]' 'device = printer' '[bridge]' 'port = line,38400'
    receive --config nvx.conf
    hears 'ALR,[0-9.]*,051,A,V,'
    broadcast GA01 GA01 GB02 | tail -c +45 >air
    eventually is_stored "GA01 GB02"
    serial_printer
    eventually grep -q GB02 paper
    hears 'ALR,[0-9.]*,051,V,'
    same "$(sorted '^([A-Z]{2}[0-9]{2}) ' paper)" "GA01 GB02"
}

@test "after 6 h without power the choices, messages, identities and SAR alert are all there" {
    nvx-filter --state s --save --stations G
    nvx-filter --state s --save --stations G --port printer
    broadcast GD01 >before.wav
    broadcast GD01 EA02 GA03 >after.wav
    touch paper
    nvx-receive --state s --quiet --printer paper --file before.wav
    "${ON_FALSE_CLOCK[@]}" FAKETIME=+6h FAKETIME_DONT_FAKE_MONOTONIC=1 \
        nvx-receive --state s --quiet --printer paper --file after.wav
    same "$(sorted '^([A-Z]{2}[0-9]{2}) ' paper)" "GA03 GD01"
    is_stored "GA03 GD01"
    is_alerted sar GD01
}

@test "each of three receivers holds 200 messages of 500 characters, and one of 8,000" {
    jq -cn '(490, 518, 4209.5) as $khz | range(201) as $n | {khz: $khz,
        id: (([65 + ($n / 99 | floor), 65] | implode) + "\($n % 99 + 101)"[1:]),
        text: ("\($n + 1000)." * (if $n == 200 then 1600 else 100 end))}' >sent
    nvx-filter --state s sent | nvx-store --state s add >/dev/null
    same "$(nvx-store --state s list | jq -c '{khz, id, text}' | sort | cksum)" "$(sort sent | cksum)"
}

@test "on a clock run 60 times as fast, ALR and 3122 are repeated, and 3122 stays a warning" {
    fifo in
    start "${ON_FALSE_CLOCK[@]}" FAKETIME='+0 x60' nvx-alert <in >heard
    message GD07 'MAN OVERBOARD' >in
    hears 'A,W,V,,3122,1,[0-9]+,2,SAR RX'
    stop "$!"
    # A busy machine skips beats at this speed; unit/alerts.c has the exact times.
    (($(sed '/,2,SAR RX/q' heard | grep -c 'ALR,[0-9.]*,003,A,V,') >= 2))
    run -1 grep -E 'ALF,.*,A,[AE],' heard
}
