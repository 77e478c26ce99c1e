#!/usr/bin/env bats
# The scripts in examples/ that work on messages.
load helpers

setup() {
    isolate
    PATH=$PATH:$ROOT/examples
}

teardown() {
    stop_phone
}

stop_phone() {
    [ -z "${group:-}" ] || kill -- "-$group" 2>/dev/null || true
    group=
}

start_phone() {
    setsid sar-to-phone "$@" 2>errors 3>&- &
    group=$!
}

store() {
    message "$@" | nvx-store add >/dev/null
}

@test "daily-digest puts the most pressing first, and what is out of force last" {
    daily-digest >digest
    same "$(cut -d ' ' -f 4 digest)" 0
    store GA40 'OLD NEWS' '{"received":"2020-01-01T00:00Z"}'
    store GA41 'BUOY UNLIT'
    store GE10 FINE
    store GA42 'CANCEL GA41'
    store GD01 'MAN OVERBOARD'
    store 17 'ICEBERG' '{"service":"safetynet"}'
    same "$(daily-digest | grep -oE '^(== .*|G[A-Z][0-9]{2}|17 |Cancelled.*)' | paste -sd /)" \
        '== Search and rescue ==/GD01/== Navigational warnings ==/GA42/== Forecasts ==/GE10/== Other ==/17 /== No longer in force ==/GA41/Cancelled by GA42'
}

@test "sar-to-phone sends each SAR message once, as text, through failures and restarts" {
    export RETRY_SECONDS=0.05
    store GA41 'BUOY UNLIT'
    # shellcheck disable=SC2016
    store GD01 'MAN OVERBOARD $(touch run) OFF THE NORTH PO*NT'
    start_phone sh -c 'test -e signal && cat >>phone'
    eventually grep 'trying again' errors
    touch signal
    eventually grep GD01 xdg-state/nvx/sar-to-phone.sent
    stop_phone

    # shellcheck disable=SC2016
    store GD01 'MAN OVERBOARD $(touch run) OFF THE NORTH POINT'
    store 17 SINKING '{"service":"safetynet","priority":"distress"}'
    start_phone sh -c 'cat >>phone'
    store GD02 'RAFT ADRIFT'
    eventually grep RAFT phone
    same "$(grep -oE 'BUOY|OVERBOARD|SINKING|RAFT' phone | paste -sd ' ')" 'OVERBOARD SINKING RAFT'
    [ ! -e run ]
}

@test "listeners-log lists the distant stations, furthest first, and owns up to doubt" {
    {
        message GA01 BUOY
        message UA01 'MONDOLFO RADIO' '{"received":"2026-03-14T03:20:00Z"}'
        message UA02 'MONDOLFO R*DIO' '{"received":"2026-03-14T23:20:00Z"}'
        message DA01 TORSHAVN
        message ZA01 BUOY
    } >in
    listeners-log '54N 001E' 400 in >log
    same "$(cut -f 1,4-6 log | tr '\t' /)" $'NM/B1/Station/Messages\n778/U/Mondolfo/2\n539/D/Torshavn/1\n/Z/not listed/1'
    contains "$(<log)" $'0\t2026-03-14T03:20:00Z\t2026-03-14T23:20:00Z'
}

recordings() {
    mkdir 'my tapes'
    printf 'ZCZC GA41\nBUOY UNLIT\nNNNN\n' | nvx-mod --lead 0 >"my tapes/one \$(tape).wav"
    printf 'ZCZC GA42\nWRECK\nNNNN\n' | nvx-mod --lead 0 >'my tapes/two.WAV'
}

@test "decode-archive stores what it can, names what it cannot, and takes up where it left off" {
    command -v parallel >/dev/null || skip 'GNU parallel is absent'
    recordings
    mv 'my tapes/two.WAV' later
    echo 'not a recording' >'my tapes/bad.wav'
    run -1 decode-archive 'my tapes' log
    contains "$output" 'bad.wav'
    contains "$output" 'ok: 1 message'
    mv later 'my tapes/a new one.wav'
    rm 'my tapes/bad.wav' "my tapes/one \$(tape).wav"
    decode-archive 'my tapes' log
    same "$(nvx-store --state log list | jq -r .id | sort | paste -sd ' ')" 'GA41 GA42'
}

@test "decode-archive sends recordings to other machines, and leaves the originals" {
    command -v parallel >/dev/null && command -v rsync >/dev/null || skip 'GNU parallel or rsync is absent'
    recordings
    # In place of ssh: each machine is a folder.
    cat >login <<END
#!/bin/sh
while [ "\${1#-}" != "\$1" ]; do shift; done
export HOME='$PWD'/\$1
mkdir -p "\$HOME" && cd "\$HOME" && shift
[ "\$1" != -- ] || shift
echo "\$*" >>../commands
exec sh -c "\$*"
END
    chmod +x login
    env -u SHELL PARALLEL_SSH="$PWD/login" decode-archive 'my tapes' log 1/shack 1/attic
    same "$(nvx-store --state log list | jq -r .id | sort | paste -sd ' ')" 'GA41 GA42'
    same "$(find . -type f -iname '*.wav' | wc -l)" 2
    same "$(grep -c 'rsync --server' commands)" 2
}
