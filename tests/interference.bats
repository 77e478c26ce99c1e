#!/usr/bin/env bats
# nvx-demod copies through a boat's own noise, and names it. tests/channel/sweep measures how well.
load helpers

TEXT=$'ZCZC GA42\nNORTH BANK BUOY UNLIT 51-30.5N.\nNNNN'

setup() {
    isolate
}

# through TROUBLE...: the bits and status of a message at 9 dB, with that interference added.
through() {
    nvx-mod --ebn0 9 --centre 1000 --lead 3 <<<"$TEXT" | disturb 1 "$@" >spoilt.f32
    nvx-demod --raw f32 --rate 8000 spoilt.f32 >bits
}

copied() {
    same "$1 $(nvx-fec --text bits | grep .)" "$1 $TEXT"
}

# named FILTER: the last status with a signal has interference that passes this jq filter.
named() {
    jq -se "map(select(.state == \"signal\"))[-3].interference | debug | $1" bits
}

@test "the canceller removes carriers, and spares phasing, alpha, dots and two oscillators" {
    unit canceller
}

@test "buzz is blanked, and named with its rate and level" {
    through buzz
    copied buzz
    named 'length == 1 and (.[0] | .kind == "buzz" and .rate_hz == 100 and (.level_db - 16 | fabs) <= 3)'
    through generator
    copied generator
    named '.[0] | .kind == "buzz" and (.rate_hz - 330 | fabs) <= 12'
}

@test "a carrier that wanders, hums or is keyed is cancelled, and named with its offset" {
    through wanderer
    copied wanderer
    named '.[0].kind == "carrier"'
    through hummer
    copied hummer
    named '.[0] | (.offset_hz + 15 | fabs) <= 6 and (.level_db - 20 | fabs) <= 3'
    through beacon
    copied beacon
    named '.[0] | (.offset_hz - 30 | fabs) <= 6 and (.frequency_hz - 1030 | fabs) <= 6'
}

@test "buzz, static and a wandering carrier together do not stop a message" {
    through buzz static wanderer
    copied marina
    named 'map(.kind) == ["buzz", "carrier"]'
}

@test "a strong neighbour neither captures the search nor spoils the text" {
    through neighbour
    copied neighbour
}

@test "static is named, and a clean signal has no interference" {
    through static
    named 'map(.kind) == ["static"]'
    for options in '--ebn0 3' '--ebn0 30' '--ebn0 30 --shift 200'; do
        # shellcheck disable=SC2086 # several options
        nvx-mod $options --lead 5 <<<"$TEXT" | nvx-demod >bits
        run -1 grep interference bits
    done
}

@test "interference that is switched off goes from the status within four seconds" {
    nvx-mod --ebn0 9 --lead 8 --tail 0 </dev/null >noise.wav
    { disturb 1 buzz wanderer <noise.wav && disturb 1 <noise.wav; } |
        nvx-demod --raw f32 --rate 8000 >bits
    jq -se 'map(select(.type == "status").interference | length) | .[6] == 2 and (.[11:] | add) == 0' bits
}

@test "DSC calls are copied through buzz and carriers" {
    for trouble in buzz wanderer beacon; do
        same "$(TROUBLE=$trouble "$ROOT/tests/bench/dsc-calls" 2 --ebn0 9)" \
            "sent 2 right 2 damaged 0 wrong 0"
    done
}

@test "a boat's noise gives no text, and nvx-decode says what it heard" {
    nvx-mod --ebn0 9 --lead 30 </dev/null | disturb 1 buzz beacon >noise.f32
    run -0 --separate-stderr nvx-decode --raw f32 --rate 8000 noise.f32
    same "$output" ""
    # shellcheck disable=SC2154 # run sets it
    contains "$stderr" "no signal found. Buzz at 100 Hz raises the noise by 1"
    contains "$stderr" "usually an inverter"
    contains "$stderr" "A carrier at 10"
}
