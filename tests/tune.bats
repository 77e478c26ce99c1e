#!/usr/bin/env bats
# nvx-tune, against Hamlib's dummy radio.
load helpers
load ship
load bridge
load rig

setup() {
    isolate
    export NVX_STATE=$PWD/state
    start_rig
}

teardown() {
    exec 5>&-
    [ -z "${served:-}" ] || { kill "$served" && wait "$served"; } 2>/dev/null || true
    stop_rig
}

# in_seconds N: that time of day.
in_seconds() {
    date -u -d "$1 seconds" +%T
}

# put_schedule LINE...: replaces it whole, as an editor does.
put_schedule() {
    printf '%s\n' "$@" >new && mv new schedule
}

# call [JSON]: a record that announces 12579 kHz.
call() {
    jq -cn --argjson more "${1:-"{}"}" '{type: "dsc", format: "all-ships", category: "safety",
        from: "009991234", telecommand: "fec", rx_khz: 12579, damaged: false} + $more'
}

# chars TEXT [END]
chars() {
    jq -cn --arg text "$1" --arg why "${2:-}" \
        '{type: "chars", khz: 518, text: $text} + if $why != "" then {end: $why} else {} end'
}

# Returns when nvx-tune has read all that was sent, and has since had a turn to steer.
settle() {
    for _ in 1 2; do
        echo "{\"type\":\"mark\",\"n\":$((++marks))}" >&5
        eventually grep -q "\"n\":$marks}" out
    done
}

# last_status FILTER EXPECTED
last_status() {
    same "$(jq -c "select(.type == \"status\" and .name) | $1" out | tail -1)" "$2"
}

@test "the schedule, the rules for leaving and the logbook hold at their edges" {
    unit steering
}

# on_air DIAL [NVX-MOD OPTION...]: the radio hears the input only once it is on that dial.
on_air() {
    nvx-mod --centre 1700 --ebn0 10 --lead 2 --tail 6 "${@:2}" | tail -c +45 >samples
    eventually dial_is "$1"
    cat samples >&5
}

stored() {
    same "$(nvx-store list | jq -r '"\(.khz) \(.text)"' | sort -n | paste -sd,)" "$1"
}

@test "a scheduled broadcast and an announced one are each tuned to, received and stored" {
    put_schedule "$(in_seconds 2) $(in_seconds 3600) 6314 North Cape Radio"
    serve bash -o pipefail -c "nvx-demod --raw s16 --rate 8000 - | nvx-dsc --pass | nvx-fec |
        nvx-tune --rig $RIG --schedule schedule --home 8414.5 |
        nvx-frame --unframed | nvx-filter | nvx-store add"
    on_air 6312300 <<<$'ZCZC GA42\nNORTH BANK BUOY UNLIT.\nNNNN'
    eventually stored "6314 NORTH BANK BUOY UNLIT."

    # The watch receiver is another radio.
    call | nvx-mod --dsc --ebn0 10 | nvx-demod --khz 8414.5 - | nvx-dsc | nvx-tune --rig "$RIG" --relay >calls
    same "$(jq .khz calls)" 8414.5
    on_air 12577300 <<<'TSUNAMI WARNING FOR THE SOUTH COAST, SENT WITH NO HEADER.'
    eventually dial_is 6312300
    finish
    stored "6314 NORTH BANK BUOY UNLIT.,12579 TSUNAMI WARNING FOR THE SOUTH COAST, SENT WITH NO HEADER."
    same "$(rig m) $(cat errors)" "USB "
}

@test "one radio leaves its DSC watch for an announced broadcast, and returns" {
    serve bash -o pipefail -c "nvx-demod --raw s16 --rate 8000 - | nvx-dsc --pass | nvx-fec |
        nvx-tune --rig $RIG --home 8414.5 | nvx-frame"
    call | on_air 8412800 --dsc
    on_air 12577300 <<<$'ZCZC GB07\nGALE.\nNNNN'
    eventually dial_is 8412800
    finish
    same "$(jq -r '"\(.type) \(.khz)"' out | xargs)" "dsc 8414.5 message 12579"
}

@test "a broadcast is tuned to in the second at which it starts" {
    local start=$(($(date +%s) + 2))
    put_schedule "$(date -u -d @$start +%T) $(in_seconds 600) 26100,5 Far Radio"
    serve nvx-tune --rig "$RIG" --schedule schedule --home 4210
    eventually last_status '[.tuned_khz, .reason, .station]' '[26100.5,"schedule","Far Radio"]'
    # A busy machine may be late, but nothing makes it early.
    (($(tail -1 out | jq '.time | fromdate') >= start))
}

@test "a scheduled change waits for the end of the message, and an edit is noticed" {
    put_schedule '00:00 24:00 4210'
    serve nvx-tune --rig "$RIG" --schedule schedule
    chars $'ZCZC GA42\nNORTH' >&5
    settle
    put_schedule '00:00 24:00 6314' 'a mistake, to show when the file has been read'
    eventually grep -q 'schedule: line 2: the start is not a time' errors
    settle
    dial_is 4208300
    chars $' BANK\nNNNN' >&5
    eventually dial_is 6312300
    chars 'ZCZC' >&5
    settle
    same "$(jq 'select(.type == "chars").khz' out | xargs)" "4210 4210 6314"
}

@test "only a sure, fresh announcement for this ship moves the radio" {
    nvx-egc --save --position '40N 050W' </dev/null
    serve nvx-tune --rig "$RIG" --home 8414.5 --wait 1
    for more in '{"damaged":true}' '{"category":"routine"}' '{"telecommand":"telephony"}' \
        '{"rx_khz":8291}' '{"rx_khz":518}' '{"format":"individual"}' \
        '{"received":"2020-01-01T00:00:00Z"}' \
        '{"format":"area","area":{"north":30,"south":20,"west":-70,"east":-40}}'; do
        call "$more" >&5
    done
    settle
    call '{"format":"area","area":{"north":50,"south":30,"west":-70,"east":-40},"rx_khz":22376}' >&5
    eventually grep -q '"reason":"call"' out
    # Nothing is broadcast, so it gives up.
    eventually last_status .reason '"rest"'
    same "$(jq 'select(.name).tuned_khz' out | uniq | xargs)" "8414.5 22376 8414.5"
    same "$(grep -c '"dsc"' out)" 9
}

@test "each HF frequency can be set by hand, with nothing else running" {
    for khz in 4210 6314 8416.5 12579 16806.5 19680.5 22376 26100.5; do
        nvx-tune --rig "$RIG" --set $khz
        dial_is "$(jq -n "$khz * 1000 - 1700")"
        same "$(nvx-tune --rig "$RIG" --check)" "$khz kHz"
    done
    nvx-tune --rig "$RIG" --set 4210 --mode lsb --centre 1000
    same "$(rig f) $(rig m)" "4211000 LSB"
}

@test "the hand outranks schedule, call and message until --auto, and a turned dial is followed" {
    put_schedule '00:00 24:00 4210'
    serve nvx-tune --rig "$RIG" --schedule schedule
    chars 'ZCZC GA42' >&5
    settle
    nvx-tune --rig "$RIG" --set 16806.5
    eventually dial_is 16804800
    call '{"category":"urgency"}' >&5
    settle
    last_status '[.tuned_khz, .reason]' '[16806.5,"hand"]'
    nvx-tune --rig "$RIG" --auto
    # Not sooner: a dial that is turned while it is being set counts as a radio that disobeys.
    eventually last_status '[.tuned_khz, .reason]' '[12579,"call"]'
    dial_is 12577300

    rig F 8418300
    eventually last_status '[.tuned_khz, .reason]' '[8420,"hand"]'
    chars TEXT >&5
    echo '{"type":"status","part":"receiver","state":"quiet","khz":4210}' >&5
    settle
    same "$(jq -c 'select(.text == "TEXT" or .state) | [.khz, .tuned_khz]' out | xargs)" \
        "[8420,null] [4210,8420]"
    run -1 nvx-tune --rig "$RIG" </dev/null
    contains "$output" "another nvx-tune controls the radio 'hf'"
}

@test "the second receiver is switched by hand and from the INS port, and follows no call" {
    serve nvx-tune --rig "$RIG" --second --home 490
    eventually dial_is 488300
    call >&5
    settle
    dial_is 488300
    nvx-tune --rig "$RIG" --second --set 486
    eventually dial_is 484300
    sentence INFSI,,042095,,,C | nvx-ins
    eventually dial_is 4207800
}

@test "a radio on 518 kHz is never moved, and none is sent there" {
    rig F 516300
    run -1 nvx-tune --rig "$RIG" --set 4210
    contains "$output" "never retuned"
    run -1 nvx-tune --rig "$RIG" --home 6314 < <(call '{"category":"urgency"}')
    contains "$output" '"fault":true'
    same "$(rig f) $(rig m)" "516300 FM"
    run -2 nvx-tune --rig "$RIG" --second --set 518
    run -2 nvx-tune --rig "$RIG" --home 518
}

@test "a lost rigctld is a receiver fault, records flow on, and it is tried again" {
    serve nvx-tune --rig "$RIG" --home 6314
    eventually last_status '[.fault, .tuned_khz]' '[false,6314]'
    stop_rig
    eventually last_status '[.part, .fault]' '["receiver",true]'
    contains "$(nvx-alert --state alerts <out)" ",004,A,"
    chars 'STILL HERE' emission >&5
    settle
    same "$(jq 'select(.type == "chars").khz' out)" 6314
    run -1 nvx-tune --rig "$RIG" --check
    same "$output" "nvx-tune: rigctld at $RIG: Connection refused"

    start_rig "${RIG#*:}"
    eventually last_status '[.fault, .tuned_khz]' '[false,6314]'
    dial_is 6312300
    finish
}

@test "the sample schedule is sound and says that it is only an example" {
    contains "$(head -1 "$ROOT/share/schedule.example")" "An example only"
    nvx-tune --rig "$RIG" --schedule "$ROOT/share/schedule.example" --list >all
    same "$(wc -l <all)" 19
    sort -c all
    sed 's/$/\r/' "$ROOT/share/schedule.example" | iconv -t UTF-16 >saved
    same "$(nvx-tune --rig "$RIG" --schedule saved --stations 'boston, reyes' --list | awk '{print $4}' |
        sort | xargs)" "Boston Boston Point Point"
    run -1 nvx-tune --rig "$RIG" --schedule saved --stations nobody --list
    contains "$output" "no station matches 'nobody'"
    run -1 nvx-tune --rig "$RIG" --schedule missing --list
    contains "$output" "missing: No such file"
}

@test "in an acknowledgement, the radio goes to the frequency on which that station transmits" {
    call '{"eos": "acknowledgement", "rx_khz": 12579, "tx_khz": 16806.5}' >in
    nvx-tune --rig "$RIG" in >out
    dial_is 16804800
}

@test "a radio that cannot report its frequency is tuned" {
    stop_rig
    socat -u pty,link=line,rawer - >sent 3>&- &
    served=$!
    eventually test -e line
    start_rig 0 -m 6005 -r "$PWD/line" # JRC NRD-525
    contains "$(nvx-tune --rig "$RIG" --check)" "cannot report its frequency"
    nvx-tune --rig "$RIG" </dev/null >out
    last_status '[.fault, .tuned_khz]' '[false,null]'
    chars TEXT | nvx-tune --rig "$RIG" --home 8416.5 >out
    same "$(jq 'select(.type == "chars").khz' out)" 8416.5
    eventually grep -q F00841480 sent
    same "$(grep -o F0 sent | wc -l)" 1
}
