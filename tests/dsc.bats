#!/usr/bin/env bats
# nvx-dsc: bits to digital selective calls.
load helpers

setup() {
    isolate
    ALERT='112 99 91 23 45 0 105 14 30 50 09 15 12 34 109 127'
}

# bits [NVX-MOD OPTION...]: the calls on standard input, as nvx-demod hears them.
bits() {
    nvx-mod --dsc --ebn0 14 --dots 20 --lead 1 --tail 1 "$@" |
        nvx-demod --khz 8414.5 --start 2026-03-14T09:21:00Z -
}

teardown() {
    [ -z "${decoder:-}" ] || kill "$decoder" 2>/dev/null || true
}

@test "slots follow the standard, and hurt or broken calls are mended or marked" {
    unit dsc
}

@test "an area call and an all-ships call are read, with their ECC given" {
    bits --gap 4 >heard <<'END'
102 102 15 00 70 20 30 108 00 99 91 23 40 113 126 08 41 65 126 126 126 127 32
116 116 108 00 99 91 23 40 109 126 04 12 50 04 12 50 127 115
END
    nvx-dsc heard >calls
    same "$(head -1 calls | jq -c 'del(.snr_db, .text, .symbols)')" \
        "$(jq -cn '{type: "dsc", received: "2026-03-14T09:21:01Z", khz: 8414.5, format: "area",
            area: {north: 50, south: 30, west: -70, east: -40}, category: "safety",
            from: "009991234", telecommand: "fec", rx_khz: 8416.5, eos: "no-reply",
            damaged: false}')"
    same "$(nvx-dsc --text heard | tail -1)" "2026-03-14T09:21:11Z SAFETY CALL FROM 009991234 \
TO ALL SHIPS, TELEPHONY ON 4125 KHZ, REPLY ON 4125 KHZ"
}

@test "every format and kind of field comes back as it was sent" {
    jq -cn '{from: "999123450"} + (
        {format: "distress", nature: "piracy", latitude: -12.5, longitude: 145.25,
            position_time: "23:59", follow_up: "fec"},
        {format: "all-ships", category: "distress", telecommand: "distress-acknowledgement",
            casualty: "999000110", nature: "fire", latitude: 0.5, longitude: -0.75},
        {format: "area", area: {north: -10, south: -40, west: 170, east: -160},
            category: "distress", telecommand: "distress-relay", nature: "man-overboard"},
        {format: "group", to: "099912345", category: "routine", telecommand: "arq",
            rx_khz: 12579.25, tx_khz: 12476.55},
        {format: "individual", to: "009991234", category: "urgency", telecommand: "telephony",
            telecommand2: "medical-transport", rx_channel: 1221, eos: "request"},
        {format: "individual", to: "009991234", category: "safety", telecommand: "position",
            latitude: 60, longitude: 5.5, position_time: "00:07", eos: "acknowledgement"},
        {format: "automatic", to: "009991234", category: "routine", telecommand: "119",
            latitude: -1, longitude: -179.5, number: "0012345"})' >sent
    bits <sent | nvx-dsc >calls
    same "$(jq -s --slurpfile sent sent \
        '[., $sent] | transpose | map(.[0] == .[0] + .[1] + {damaged: false})' -c calls)" \
        '[true,true,true,true,true,true,true]'
}

@test "a distress alert raises the alert, also when its ECC fails" {
    bits <<<"$ALERT" | nvx-dsc >sure
    same "$(jq -r .text sure)" \
        "DISTRESS ALERT FROM 999123450, SINKING, 43-05N 009-15W AT 12:34, THEN TELEPHONY"
    bits <<<"$ALERT 0" | nvx-dsc >damaged
    same "$(jq -c '[.category, .damaged, .text[:23]]' damaged)" \
        '["distress",true,"DAMAGED: DISTRESS ALERT"]'
    contains "$(nvx-alert <sure)" ALR
    contains "$(nvx-alert <damaged)" ALR
}

@test "a call cut short keeps what is sure, and lists the rest" {
    nvx-mod --dsc --ebn0 20 --lead 1 --output whole.wav <<<"$ALERT"
    sox whole.wav cut.wav trim 0 5.2
    same "$(nvx-demod cut.wav | nvx-dsc | jq -c '[.category, .from, .latitude, .doubtful[:3]]')" \
        '["distress","999123***",null,["from","nature","position"]]'
}

@test "plain bits and the wrong sideband do as well" {
    nvx-mod --dsc --invert --ebn0 14 <<<"$ALERT" | nvx-demod --hard - >plain
    same "$(nvx-dsc --khz 2187,5 plain | jq -c '[.khz, .from, .damaged]')" '[2187.5,"999123450",false]'
    same "$(nvx-dsc --pass plain | grep -v '^{' | tr -d '\n')" "$(tr -d '\n' <plain)"
}

@test "--pass lets calls and text share one pipe" {
    nvx-mod --dsc --ebn0 14 --tail 3 --output call.wav <<<"$ALERT"
    printf 'ZCZC GA42\nBUOY UNLIT.\nNNNN\n' | nvx-mod --ebn0 14 --output text.wav
    sox call.wav text.wav both.wav
    nvx-demod both.wav >heard
    same "$(nvx-dsc --pass heard | nvx-fec | nvx-frame --unframed | jq -r .type | xargs)" "dsc message"
    nvx-dsc --pass heard | grep -v '"type":"dsc"' | cmp - heard
    same "$(nvx-dsc heard | jq -r .type)" dsc
    run -2 nvx-dsc --pass --text heard
}

@test "a call is written while the pipe is still open, however the input is cut" {
    bits <<<"$ALERT" >heard
    mkfifo pipe
    nvx-dsc pipe >calls 3>&- &
    decoder=$!
    exec 4>pipe
    grep -v '"end"' heard >&4
    eventually test -s calls
    exec 4>&-
    wait "$decoder"
    same "$(dribble 97 <heard | nvx-dsc)" "$(cat calls)"
}

@test "a bad line is reported, and the rest goes on" {
    { echo '{"type":"bits","soft":"xyz"}' && echo '{"type":"other"}' && bits <<<"$ALERT"; } >heard
    run -1 --separate-stderr nvx-dsc heard
    # shellcheck disable=SC2154
    contains "$stderr" "heard: line 1:"
    same "$(jq -r .type <<<"$output" | xargs)" "other dsc"
}

@test "calls are copied at 7 dB, after 200 dots or 20" {
    local dots right wrong
    for dots in 200 20; do
        read -r _ _ _ right _ _ _ wrong < <("$ROOT/tests/bench/dsc-calls" 12 --ebn0 7 --dots $dots)
        ((right >= 11 && wrong == 0))
    done
}

@test "no call comes out of noise, random bits or mode B" {
    same "$("$ROOT/tests/bench/dsc-noise" 120 | sed 's/.*: //' | xargs)" "0 0 0 0 0"
}

@test "a self-cancel is shown as one" {
    bits <<<"116 112 99 91 23 45 0 110 ${ALERT#112 }" | nvx-dsc >cancel
    same "$(jq -c '[.self_cancel, .text[:35]]' cancel)" '[true,"DISTRESS SELF-CANCEL FROM 999123450"]'
    nvx-alert --state s <cancel >/dev/null
    contains "$(nvx-alert --state s --list | jq -r .detail)" SELF-CANCEL
}

@test "calls that were logged on the air, with their errors" {
    need_shared
    local name
    for name in acknowledgement false-sure fades one-lost; do
        nvx-demod "$SHARED/reports/dsc-$name.flac" | nvx-dsc
    done >calls
    same "$(jq -c '[.damaged, .from, .to]' calls | xargs)" "[false,002371000,341855000] \
[true,00366999*,319468000] [true,002371000,256494000] [false,002320014,257530000]"
    same "$(jq -c 'select(.damaged | not) | [.rx_khz, .tx_khz]' calls | xargs)" "[4101,4393] [2182,2182]"
    contains "$(head -1 calls)" "ON 4393 KHZ, REPLY ON 4101 KHZ"
}

# The number of different alerts that the records on standard input raise.
alerts() {
    nvx-alert | awk -F, '$1 ~ /ALF$/ && $3 == 1 { print $10, $11 }' | sort -u | wc -l
}

# later SECONDS [JQ]: the calls on standard input, received so much later.
later() {
    jq -c ".received |= (fromdate + $1 | todate) | ${2:-.}"
}

@test "one distress attempt is one alert, on one frequency or several" {
    printf '%s\n' "$ALERT"{,,,,} | bits --gap 0 | nvx-dsc >five
    same "$(wc -l <five) $(alerts <five)" "5 1"
    head -1 five >one
    same "$({ cat one && later 70 '.khz = 2187.5' <one; } | alerts)" 1
    same "$({ cat one && later 240 <one; } | alerts)" 2
    same "$({ cat one && later 10 '.from = "999123460"' <one; } | alerts)" 2
    same "$({ cat one && later 10 '.nature = "fire"' <one; } | alerts)" 2

    later -8 '. + {damaged: true, doubtful: ["from", "nature"], from: "9991**450", text: "DAMAGED"}
        | del(.nature)' <one >damaged
    same "$(cat damaged five damaged | alerts)" 1
    cat damaged five damaged | nvx-alert --state s >/dev/null
    same "$(nvx-alert --state s --list | jq -c '[.count, .detail[:29]]')" '[2,"DISTRESS ALERT FROM 999123450"]'
}
