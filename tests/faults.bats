#!/usr/bin/env bats
# Outputs that fail: the fault is reported, and the message is not remembered as delivered.
# shellcheck disable=SC2016,SC2030,SC2031,SC2034,SC2154
load helpers
load bridge
load live
load view

# passes_again ID: whether nvx-filter lets the next broadcast of a message through.
passes_again() {
    [ -n "$(message "$1" HELP | nvx-filter --state f)" ]
}

has_fault() {
    nvx-alert --state s --list | grep -v '"state":"rectified"' | grep -F "\"label\":\"$1\",\"detail\":\"$2"
}

is_rectified() {
    nvx-alert --state s --list | grep -F "\"label\":\"$1\"" | grep '"state":"rectified"'
}

@test "a message that an nvx program could not deliver is not remembered" {
    touch bad
    local sink number=10
    for sink in 'nvx-print >/dev/full' 'nvx-print --queue --state bad' 'nvx-print --device absent' \
        'nvx-print --command false' 'nvx-ins >/dev/full' 'timeout 3 nvx-ins --port absent' \
        'timeout 3 nvx-alert --port absent' 'nvx-alert --sounder absent' 'nvx-alert --command false' \
        'nvx-geo --records --position 50,-2 >/dev/full' \
        'nvx-merge | nvx-filter | nvx-filter --senders | nvx-geo --records --position 50,-2 | nvx-store --state bad add'; do
        echo "$sink"
        ((++number))
        message "GD$number" HELP | nvx-filter --state f | sh -c "$sink" || true
        passes_again "GD$number"
    done
}

@test "a message that an nvx program has delivered is remembered, even with no state of its own" {
    touch paper
    local sink number=10
    for sink in nvx-print 'nvx-print --queue --state s' 'nvx-print --device paper' \
        'nvx-print --command cat' nvx-ins nvx-alert 'nvx-merge | nvx-filter | cat'; do
        echo "$sink"
        # On a very slow machine the answer may be "not sure", which is safe.
        remembers() {
            ((++number))
            message "GD$number" HELP | nvx-filter --state f | sh -c "$sink"
            ! passes_again "GD$number"
        }
        eventually remembers
    done
}

@test "a dead bridge port is alerted by the other outputs, shown, and fails the self-test" {
    conf '[bridge]' 'port = line' '[alerts]' 'command = echo "$NVX_EVENT $NVX_LABEL" >>events'
    radio air
    receive --config nvx.conf --json
    eventually has_fault 'port line' 'No such file'
    eventually grep -x 'raised port line' events
    eventually grep '"part":"port","fault":true' shown
    open_view 100 30 --state s --page status
    shows '! port line: No such file'
    run -1 nvx-selftest --state s --part bridge
    contains "$output" 'FAIL port: line: No such file'
    serial_peer
    eventually is_rectified 'port line'
    eventually nvx-selftest --state s --part bridge
    shows 'Rectified: '
    quit_view
    stop "$!" || true
    eventually has_fault 'port line' ''
}

@test "a port that is in use, or refuses, is a fault of nvx-ins and fails the self-test" {
    serial_peer
    exec 7<line
    flock 7
    start nvx-ins --state s --port line --status </dev/null >faults 7<&-
    eventually grep 'in use by another program' faults
    contains "$(nvx-alert --state s </dev/null)" 'port line: in use'
    exec 7<&-
    eventually grep '"fault":false' faults

    start socat -d -d TCP-LISTEN:0,bind=127.0.0.1,fork EXEC:true 2>server.log
    server=$!
    port=$(listening_port server.log)
    run -1 nvx-alert --check --port "tcp-listen:$port"
    contains "$output" 'Address already in use'
    # This server closes each connection at once, as a busy serial server does.
    fifo in
    start nvx-ins --state b --port "tcp:$port" --status <in >faults
    eventually grep '"fault":true' faults
    message GD01 HELP >in
    eventually drained in
    stop "$!"
    same "$(sqlite3 b/nvx.db 'SELECT count(*) FROM outbox')" 1
    stop "$server" || true
    run -1 nvx-selftest --state t --part bridge --port "tcp:$port"
    contains "$output" "tcp:$port: Connection refused"
    run -0 nvx-selftest --state t --part bridge --port line
}

@test "an alert command that fails is a fault, and is run again until it succeeds" {
    fifo in
    start nvx-alert --state s --command 'test -e mended && echo "$NVX_EVENT $NVX_LABEL" >>events' <in >heard
    message GD01 HELP >in
    hears '006,A,V'
    eventually has_fault command 'failed with status 1'
    touch mended
    message GD02 HELP >in
    eventually grep -x 'raised GD01' events
    eventually is_rectified command
}

@test "the self-test tries the sounder and the command, and alerts by those that work" {
    echo 'pcm.horn { type file; slave.pcm { type null }; file "sound"; format raw }' >alsa.conf
    export ALSA_CONFIG_PATH=$PWD/alsa.conf
    conf '[alerts]' 'sounder = horn' 'command = echo "$NVX_EVENT $NVX_KIND $NVX_LAMP" >>events'
    message GD01 HELP | nvx-alert --state s >/dev/null
    run -0 nvx-selftest --state s --config nvx.conf --part alerts
    [ -s sound ]
    same "$(<events)" 'test selftest on'
    sed -i s/horn/nosuch/ nvx.conf
    run -1 nvx-selftest --state s --config nvx.conf --part alerts
    contains "$output" 'FAIL sounder: nvx-alert failed: nosuch: no sound'
    grep -x 'raised selftest on' events
    printf '[alerts]\ncommand = exit 1\n' >nvx.conf
    run -1 nvx-selftest --state s --config nvx.conf --part alerts
    contains "$output" 'FAIL command: nvx-alert failed: the command failed with status 1'
}

@test "a running station's dead sounder fails the self-test, until it is no longer configured" {
    radio air
    cp nvx.conf plain.conf
    conf '[alerts]' 'sounder = nosuch'
    receive --config nvx.conf
    eventually has_fault sounder ''
    run -1 nvx-selftest --state s --part alerts
    contains "$output" 'FAIL sounder: '
    stop "$station"
    receive --config plain.conf
    eventually is_rectified sounder
}

@test "with --audible sar, faults and warnings are alerted but only SAR sounds" {
    local alert=(nvx-alert --audible sar --command 'echo "$NVX_SOUND $NVX_LAMP" >events')
    contains "$(echo '{"type":"status","part":"receiver","fault":true}' | "${alert[@]}")" ,004,A,V,
    same "$(<events)" 'off on'
    message GD01 HELP | "${alert[@]}"
    same "$(<events)" 'sar on'
}

@test "messages that wait for a port follow it to another name, and to its replacement" {
    wav GD01 HELP >a.wav
    nvx-receive --state s --file a.wav --port wrong
    message GA02 TWO | timeout 3 nvx-ins --state s --port ./line || true
    serial_peer
    radio air
    receive --config nvx.conf --port line
    hears 'NRX.*GD01'
    hears 'NRX.*GA02'
    run -1 has_fault 'port wrong' ''
}

@test "with the replay option, a client that connects late gets the messages in force" {
    { message GA01 'BUOY UNLIT' && message GA02 WRECK && message GA03 'CANCEL GA01'; } |
        nvx-store --state s add >/dev/null
    start nvx-ins --state s --port tcp-listen:0,replay </dev/null 2>log
    peer "TCP:127.0.0.1:$(listening_port log)"
    hears GA03
    same "$(nvx-ins --read heard | jq -r .id | xargs)" 'GA02 GA03'
}

@test "a screen that cannot be written is an error, and its message is shown by the next run" {
    wav GD01 HELP >a.wav
    run -1 sh -c 'nvx-receive --state s --file a.wav >/dev/full'
    contains "$output" 'screen: messages not delivered: 1; they are kept for the next run'
    wav GA02 NEXT >b.wav
    contains "$(nvx-receive --state s --file b.wav)" HELP
    same "$(cat s/*.spool)" ''
}

@test "a message that a dead TCP peer never confirmed goes to the next peer" {
    unshare -rn ip link set lo up || skip "there are no network namespaces"
    message GD01 HELP >record
    # The peer's address is taken away, as if its cable were pulled.
    unshare -rn bash -ec '
        source "$1"
        eventually() { for _ in {1..1200}; do "$@" && return; sleep 0.05; done; false; }
        trap stop_all EXIT
        ip link set lo up
        ip address add 10.0.0.2/32 dev lo
        fifo messages
        start nvx-ins --state s --port tcp-listen:10110 <messages
        peer TCP:127.0.0.1:10110,bind=10.0.0.2,retry=600,interval=0.1
        say INCRQ,FSI
        hears CRFSI
        ip address delete 10.0.0.2/32 dev lo
        cat record >messages
        eventually drained messages
        peer TCP:127.0.0.1:10110
        hears "NRX.*GD01"' - "$BATS_TEST_DIRNAME/bridge.bash"
}

@test "one card, pipe or line under two names is one device" {
    run -0 nvx-receive --dry-run --device hw:CARD=CODEC,DEV=0 --channel left \
        --device plughw:CODEC --khz 490 --channel right
    same "$(grep -c -- --device <<<"$output")" 1
    run -0 nvx-receive --dry-run --device hw:CODEC,0 --device hw:CODEC,1 --khz 490
    same "$(grep -c -- --device <<<"$output")" 2
    mkfifo pipe
    run -2 nvx-receive --file pipe --file ./pipe --khz 490
    contains "$output" 'only a part of this pipe'
    serial_peer
    run -1 nvx-selftest --state s --part printer --printer ./line --port line
    contains "$output" 'the same device'
}
