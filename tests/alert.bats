#!/usr/bin/env bats
# nvx-alert. What takes minutes is in tests/unit/alerts.c, and the ports are in ports.bats.
# shellcheck disable=SC2016
load helpers
load bridge

setup() {
    isolate
}

teardown() {
    stop_all
}

sar() {
    message GD07 'MAN OVERBOARD'
}

# fault PART true|false [JSON]
fault() {
    jq -cn --arg part "$1" --argjson fault "$2" --argjson more "${3:-null}" \
        '{type: "status", part: $part, fault: $fault} + $more'
}

alarms() {
    nvx-alert "$@" | bare | sed -n 's/^ALR,T,//p'
}

current_alerts() {
    nvx-alert --state s --list | jq -r '[.label, .state] | join(" ")'
}

alerts_are() {
    same "$(current_alerts)" "$1"
}

# A running nvx-alert that reads ./in and writes ./heard.
watch() {
    fifo in
    start nvx-alert --state s "$@" <in >heard
}

@test "alerts repeat, fall silent and escalate on time" {
    unit alerts
}

@test "8.2.4 a SAR message gives ALR 003 and alert 3122, with the standard's texts" {
    same "$(sar | nvx-alert | bare)" "ALR,T,003,A,V,NAVTEX: Search and rescue information
ALF,2,1,0,T,A,W,V,,3122,1,1,0,SAR RX
ALF,2,2,0,,,,,,3122,1,1,0,Incoming SAR information. Check NAVTEX
ALC,01,01,00,1,,3122,1,1"
    [ ! -e xdg-state ]
}

@test "8.2.4 a SAR alert outlives kill -9, and --ack from another shell resets it" {
    watch
    sar >in
    eventually alerts_are "GD07 unacknowledged"
    stop_all
    watch
    hears 'ALR.*003,A,V'
    nvx-alert --state s --silence
    hears 'A,W,S,,3122,1,2,'
    nvx-alert --state s --ack
    hears 'ALR.*003,V,A'
    hears 'A,W,N,,3122,1,3,'
    alerts_are ""
    stop "$!"
}

@test "alerts are acknowledged one by one, also while no nvx-alert runs" {
    sar | nvx-alert --state s
    message GD07 'ANOTHER STATION WITH THE SAME LETTER' | nvx-alert --state s
    sar | nvx-alert --state s
    same "$(nvx-alert --state s --list | jq -c '[.key, .instance, .count]' | xargs)" "[1,1,2] [2,2,1]"
    nvx-alert --state s --ack 1
    same "$(nvx-alert --state s --list | jq -r .record.text)" "ANOTHER STATION WITH THE SAME LETTER"
    run -1 nvx-alert --state s --ack 1
    contains "$output" "no alert has the key 1"
    run -2 nvx-alert --state s --ack 2 all
    nvx-alert --state s --ack 2
    prints '' nvx-alert --state s </dev/null
}

@test "beyond 100 SAR alerts, a message takes the newest one's row, and one --ack ends all" {
    message GD00 HELP | jq -c 'range(100) as $n | .text = "HELP \($n)"' | nvx-alert --state s >/dev/null
    for id in GD01 GD02; do
        contains "$(message $id HELP | nvx-alert --state s)" ,003,A,V,
    done
    same "$(sqlite3 s/nvx.db 'SELECT count(*) FROM alerts')" 100
    same "$(nvx-alert --state s --list | tail -n 1 | jq -r .label)" GD02
    nvx-alert --state s --ack
    prints '' nvx-alert --state s --list
}

@test "a lost database resets no alert" {
    watch 2>log
    sar >in
    eventually alerts_are "GD07 unacknowledged"
    mv s gone
    eventually alerts_are "GD07 unacknowledged"
}

@test "ACK resets a SAR alert unless --local-reset is given, and ACN never does" {
    { sar && sentence CAACN,,,3122,1,A,C && sentence INACK,003; } >input
    same "$(nvx-alert input | bare | grep -E '^(ARC|ALR)' | cut -d, -f1-5)" "ALR,T,003,A,V
ARC,T,,3122,1
ALR,T,003,V,A"
    contains "$(nvx-alert --state s --local-reset input | bare)" "NAK,IN,ACK,,10,"
    alerts_are "GD07 unacknowledged"
}

@test "8.2.5 warnings alert too, and can be switched off" {
    for id in GA01 GB01 GE01 GL01; do message $id TEXT; done >input
    same "$(alarms input)" "001,A,V,NAVTEX: Navigational warning
002,A,V,NAVTEX: Meteorological warning
001,A,V,NAVTEX: Navigational warning"
    same "$(alarms --warnings met input)" "002,A,V,NAVTEX: Meteorological warning"
    watch input -
    hears '002,A,V'
    nvx-alert --state s --warnings nav --save
    hears '002,V,A'
    eventually alerts_are "GL01 unacknowledged"
}

@test "distress and urgency cannot be switched off, and an update never alerts" {
    {
        message 1234 MAYDAY '{"service": "safetynet", "priority": "distress"}'
        echo '{"type":"dsc","category":"urgency"}'
        echo '{"type":"dsc","category":"routine"}'
        message GD09 AGAIN '{"update": true}'
        echo '{"type":"fragment","text":"ZCZC GD0*"}'
        sar
    } | nvx-alert --state s --warnings none
    same "$(nvx-alert --state s --list | jq -r '.kind + " " + .label' | xargs)" \
        "sar 1234 sar DSC sar GD07"
}

@test "faults come from status records, and name the receiver" {
    same "$({
        fault receiver false '{"khz": 518}'
        fault receiver true '{"khz": 490}'
        fault receiver true '{"khz": 490}'
        fault receiver true '{"khz": 4209.5}'
        fault selftest true '{"name": "memory"}'
        fault archive true
        fault printer true
        fault printer false
    } | alarms)" "004,A,V,NAVTEX: Receiver malfunction 490 kHz
004,A,V,NAVTEX: Receiver malfunction 490 kHz 4209.5 kHz
005,A,V,NAVTEX: Built in self test failure memory
006,A,V,NAVTEX: General failure
051,A,V,NAVTEX: Printer fault
051,V,A,NAVTEX: Printer fault"
}

@test "faults come from the shared state, and stay acknowledged until they end" {
    watch
    fault receiver true '{"khz": 518}' | nvx-store --state s add
    hears '004,A,V'
    eventually alerts_are "518 kHz unacknowledged"
    nvx-alert --state s --ack
    hears '004,A,A'
    fault receiver false '{"khz": 518}' | nvx-store --state s add
    hears '004,V,A'
    eventually alerts_are ""
}

@test "a state folder that fails stops no alert, and is itself reported" {
    touch s
    watch 2>log
    sar >in
    hears '003,A,V'
    hears '006,A,V'
    rm s
    hears '006,V,V'
    eventually alerts_are "state rectified
GD07 unacknowledged"
}

@test "a bad record is reported and skipped" {
    run -1 nvx-alert <(echo nonsense && sar)
    contains "$output" "line 1: not a JSON record"
    contains "$output" "003,A,V"
}

@test "the command hears of each change, and gets the text only as data" {
    local text='$(touch hacked) `touch hacked`; " '\''; touch hacked'
    watch --command 'echo "$NVX_EVENT $NVX_KIND $NVX_SOUND $NVX_LAMP $NVX_DETAIL" >>events
        jq -r .record.text >>texts'
    message GD01 "$text" >in
    eventually test -s texts
    sentence INACK,003 >in
    eventually grep -q normal events
    stop "$!"
    same "$(cat events)" "raised sar sar on $text
normal sar off off $text"
    same "$(head -n 1 texts)" "$text"
    [ ! -e hacked ]
}

@test "a command that hangs or fails holds no alert back" {
    fifo never
    watch --command 'exec cat never'
    sar >in
    message GB01 GALE >in
    hears '002,A,V'
    run -1 nvx-alert --command 'exit 3' <(sar)
    contains "$output" "the command failed with status 3"
}

# The number of beeps in raw audio at 48 kHz, and their pitch to the nearest 20 Hz.
beeps() {
    od -An -v -td2 -w2 "$1" | awk '
        { quiet = $1 == 0 ? quiet + 1 : 0 }
        quiet == 1000 { beeps++ }
        quiet < 2 { samples++; cycles += $1 > 0 && last <= 0 }
        { last = $1 }
        beeps == 2 { exit }
        END { print beeps, 20 * int(cycles * 48000 / samples / 20 + 0.5) }'
}

@test "8.2.5 SAR, faults and warnings each have their own sound" {
    echo 'pcm.horn { type file; slave.pcm { type null }; file "sound"; format raw }' >alsa.conf
    export ALSA_CONFIG_PATH=$PWD/alsa.conf
    sar | nvx-alert --sounder horn
    same "$(beeps sound)" "2 2000"
    fault general true | nvx-alert --sounder horn
    same "$(beeps sound)" "2 880"
    message GA01 TEXT | nvx-alert --sounder horn
    same "$(beeps sound)" "1 660"
    message GE01 TEXT | nvx-alert --sounder horn
    [ ! -s sound ]
}

@test "the sounder plays on both channels of a card that is only stereo" {
    cat >alsa.conf <<END
pcm.horn {
    type multi
    slaves.a { pcm { type file; slave.pcm { type null }; file "both"; format raw }; channels 2 }
    bindings.0 { slave a; channel 0 }
    bindings.1 { slave a; channel 1 }
}
END
    sar | ALSA_CONFIG_PATH=$PWD/alsa.conf nvx-alert --sounder horn
    for channel in 1 2; do
        sox -D -t s16 -r 48000 -c 2 both -t s16 sound remix "$channel"
        same "$(beeps sound)" "2 2000"
    done
}

@test "a sounder that cannot be opened is a general failure" {
    : >alsa.conf
    ALSA_CONFIG_PATH=$PWD/alsa.conf watch --sounder horn
    hears '006,A,V'
    hears 'ALF,2,2.*sounder: '
}
