#!/usr/bin/env bats
# nvx.conf(5), the files in share/ that use it, and the examples of a live station.
# shellcheck disable=SC2016,SC2030,SC2031,SC2034,SC2154
load helpers
load bridge
load live

plan() {
    nvx-receive --dry-run --state s "$@"
}

# refused LINE WORDS TEXT
refused() {
    printf '%b\n' "$3" >bad.conf
    run -2 plan --config bad.conf
    contains "$output" "bad.conf: line $1: $2"
}

@test "the parser takes any bytes, and names a line that exists" {
    unit setup
}

@test "a file means the same however it was saved" {
    conf '[receiver aft]' 'khz = 4209.5' 'device = hw:CARD=A,DEV=0' 'channel = 2' 'unframed = yes' \
        '[printer]' 'device = /dev/my printer' 'flow = rts'
    local plain file
    plain=$(plan --config nvx.conf)
    contains "$plain" "nvx-demod --khz 4209.5 --channel 2 --device hw:CARD=A,DEV=0"
    printf '%b\r\n' '\xef\xbb\xbf; mine' '' '[ Receiver  aft ] # stern' '\tKHZ=4209,5 kHz' \
        'Device\xc2\xa0= "hw:CARD=A,DEV=0"  # USB' 'channel = Right ;' 'unframed = TRUE' '[PRINTER]' \
        'device = \xe2\x80\x9c/dev/my printer\xe2\x80\x9d' 'flow = RTS' >typed
    iconv -t UTF-16 nvx.conf >utf16
    iconv -t UTF-16BE nvx.conf >unmarked
    tr '\n' '\r' <nvx.conf >mac
    head -c -1 nvx.conf >unended
    for file in typed utf16 unmarked mac unended; do
        same "$(plan --config $file)" "$plain"
    done
}

@test "a mistake is named by its line" {
    refused 3 "expected 'key = value'" '# one\r\n\r\nnonsense'
    refused 1 "there is no section [radio]" '[radio]'
    refused 2 "[receiver] has no setting 'freq'; it has khz, device" '[receiver]\nfreq = 518'
    refused 2 "khz takes a number from 1 to 2000000 kHz, not 'high'" '[receiver]\nkhz = high'
    refused 3 "khz was set on line 2 already" '[receiver]\nkhz = 518\nkhz = 490'
    refused 2 "device needs a value" '[printer]\ndevice ='
    refused 2 "port takes a port" '[bridge]\nport = tcp:99999'
    refused 3 "charset takes" '[printer]\ndevice = p\ncharset = klingon'
    refused 2 "stations takes letters" '[store]\nstations = 12'
    refused 1 "position takes" 'position = north'
    refused 1 "[printer] needs either device or command" '[printer]\nbaud = 9600'
    refused 3 "raw needs rate" '[receiver]\ncommand = x\nraw = s16'
    refused 3 "a receiver has only one of" '[receiver]\ndevice = a\ncommand = b'
    refused 2 "each receiver after the first needs its khz" '[receiver]\n[receiver]'
    refused 2 "receivers that share an input each need" '[receiver 518]\n[receiver 490]\nchannel = 2'
    refused 2 "the 518 kHz receiver must stay" '[receiver]\nrig = 4532'
    refused 9 "there may be at most 8 receivers" "$(yes '[receiver]' | head -n 9)"
    refused 2 "a NUL byte" '# one\nonce = yes\0'
    run -2 plan --config /dev/zero
    contains "$output" "longer than 65536 bytes"
    run -1 plan --config absent
    contains "$output" "absent: No such file"
}

@test "the user's file is found, options overrule it, and a trial leaves it alone" {
    mkdir -p xdg-config/nvx
    printf '%s\n' 'state = ~/log' '[receiver 490]' '[printer]' 'device = one' >xdg-config/nvx/nvx.conf
    contains "$(nvx-receive --dry-run)" "nvx-print --state $HOME/log --device one"
    contains "$(plan --printer two)" "nvx-print --state s --device two"
    run -0 plan --device other
    [[ $output != *490* && $output != *"--port printer"* ]]
}

@test "a position and a range choose stations" {
    { samples EA01 NEAR && samples LA02 'FAR AWAY'; } >raw
    conf 'position = 50 35N 001 18W' '[receiver]' 'file = raw' 'raw = s16' 'rate = 8000' \
        '[store]' 'range = 100 NM'
    contains "$(nvx-receive --state s --config nvx.conf)" Niton
    is_stored EA01
}

@test "the sample, with or without its comments, and the manual's example are right" {
    contains "$(plan --config "$ROOT/share/nvx.conf")" "nvx-demod --khz 518 --device default"
    sed -E 's/^#([a-z[])/\1/' "$ROOT/share/nvx.conf" >nvx.conf
    same "$(plan --config nvx.conf | grep -c nvx-demod)" 3
    sed -n '/^\.Bd/,/^\.Ed/{/^\./!p}' "$ROOT/man/nvx.conf.5" >nvx.conf
    contains "$(plan --config nvx.conf)" "nvx-tune --rig 127.0.0.1:4532 --state s --second --home 490"
}

@test "systemd accepts the unit, and finds it well confined" {
    command -v systemd-analyze || skip "systemd-analyze is absent"
    sed "s|^ExecStart=nvx-receive|ExecStart=\"$(command -v nvx-receive)\"|" "$ROOT/share/nvx.service" >nvx.service
    run -0 systemd-analyze verify --man=no ./nvx.service
    [[ $output != *nvx.service* ]]
    systemd-analyze security --offline=yes --threshold=25 ./nvx.service
}

@test "examples/sound-card" {
    samples GA42 'BUOY UNLIT' --rate 48000 >raw
    card radio raw
    start "$ROOT/examples/sound-card" radio >shown 2>log
    station=$!
    eventually grep -q 'BUOY UNLIT' shown
    contains "$(nvx-store keep)" all
}

@test "examples/rtl-sdr, with a recording in place of the dongle" {
    wav GA01 ONE --iq --rate 48000 --centre 18000 >a.wav
    wav UA02 TWO --iq --rate 48000 --centre -10000 >b.wav
    mkdir bin
    printf '#!/bin/sh\nsox -m a.wav b.wav -t s16 -r "${10}" - rate -q\n' >bin/rtl_fm
    chmod +x bin/rtl_fm
    PATH=$PWD/bin:$PATH "$ROOT/examples/rtl-sdr" --once --json >shown
    same "$(jq -r '"\(.text) \(.khz)"' shown | sort)" $'ONE 518\nTWO 490'
}

@test "the configuration in each guide is accepted" {
    for guide in "$ROOT"/share/doc/guides/*.md; do
        sed -n '/```ini/,/```$/{/```/d;p}' "$guide" >guide.conf
        grep -q '\[receiver 518]' guide.conf
        nvx-receive --config guide.conf --dry-run >script
        contains "$(<script)" 'nvx-demod'
    done
}

@test "examples/kiwi-recording" {
    wav UA01 ONE --iq --rate 12000 >20260314T092100Z_490000_iq.wav
    contains "$("$ROOT/examples/kiwi-recording" s 490 ./*_iq.wav)" "2026-03-14 09:21 UTC"
    same "$(nvx-store --state s list | jq .khz)" 490
}

@test "examples/two-receiver-bridge" {
    samples GD07 HELP --rate 48000 >left
    samples UA12 NOTE --rate 48000 >right
    stereo left right >both
    card radios both
    serial_printer
    serial_peer
    start "$ROOT/examples/two-receiver-bridge" radios printer line,38400 >shown 2>log
    station=$!
    hears 'NRX.*GD07'
    eventually grep -q 'UA12  490 kHz' paper
}

@test "the benchmark of days, for half an hour" {
    GROWTH_KB=100000 run -0 "$ROOT/tests/bench/receive-days" 0.5
    contains "$output" "stored: each of 5 messages once"
    contains "$output" "receptions in the heard log: 6"
}
