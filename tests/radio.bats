#!/usr/bin/env bats
# The receiver tests of CCS guideline I-01, table 7.2, as far as they reach behind the radio.
# share/doc/conformance.md explains the levels.
# shellcheck disable=SC2154
load helpers
load radio

STANDARD=5 # what 2 µV must give, and 6 µV on HF
RAISED=$((STANDARD + 6))

setup() {
    isolate
}

receive() {
    nvx-demod "$@" | nvx-fec | nvx-frame
}

# beside DB HZ...: the wanted message must survive carriers so far above it and so far off.
beside() {
    local offset files=() tuning=()
    for offset in "${@:2}"; do
        carrier $((tone + offset)) "at$offset.wav"
        files+=("at$offset.wav")
    done
    combine "$1" "${files[@]}"
    rm "${files[@]}"
    ((channels == 1)) || tuning=(--iq --dial 504 --khz 518)
    receive "${tuning[@]}" radio.wav | judge GA42 4 "$1 dB, $2${3:+ and $3} Hz off"
}

@test "8.3.1 call sensitivity: under 4 % on MF, and under 1 % on HF" {
    wanted $STANDARD
    receive GA42.wav | judge GA42 4 "518 kHz, Eb/N0 $STANDARD dB"
    wanted $STANDARD
    receive --khz 8416.5 GA42.wav | judge GA42 1 "8416.5 kHz, Eb/N0 $STANDARD dB"
}

@test "the bench fails a signal that is too weak, or is drowned" {
    wanted -2
    receive GA42.wav >records
    FULL_LENGTH='' run ! judge GA42 4 weak <records
    wanted $RAISED
    transmit EB17
    combine 6 EB17.wav
    receive radio.wav >records
    FULL_LENGTH='' run ! judge GA42 4 drowned <records
    FULL_LENGTH='' judge EB17 4 stronger <records
}

@test "8.3.2 interference rejection: carriers of +20 and +40 dB in the audio band" {
    wanted $RAISED
    beside 20 500
    beside 20 -500
    beside 40 1000
    beside 40 -1000
}

@test "8.3.2 blocking: carriers of +70 dB in IQ, also where they alias onto the signal" {
    wideband
    wanted $RAISED
    beside 70 -3000
    beside 70 8000
}

@test "8.3.3 co-channel rejection: a carrier of -6 dB between the tones, or on one" {
    wanted $RAISED
    beside -6 0
    beside -6 85
}

@test "8.3.4 intermodulation: two carriers of +50 dB make no product in the decoder" {
    wideband
    wanted $RAISED
    beside 50 2000 4000
}

@test "8.3.5 off-frequency transmitter: 25 Hz either way" {
    for offset in 25 -25; do
        wanted $RAISED --centre $((tone + offset))
        receive --centre "$tone" GA42.wav | judge GA42 4 "$offset Hz off"
    done
}

@test "8.3.6 simultaneous operation: 518 and 490 kHz in one IQ stream, one at +50 dB" {
    wideband
    for weak in 518 490; do
        tone=$(((weak - 504) * 1000)) strong=$((518 + 490 - weak))
        wanted $RAISED
        transmit EB17 --centre $((-tone))
        combine $((STANDARD + 50 - RAISED)) EB17.wav
        nvx-receive --state $weak --json --file radio.wav --iq --dial 504 --khz 518 --khz 490 >records
        jq "select(.khz == $weak)" records | judge GA42 4 "$weak kHz, weak"
        jq "select(.khz == $strong)" records | judge EB17 4 "$strong kHz, strong"
    done
}
