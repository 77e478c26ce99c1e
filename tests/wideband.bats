#!/usr/bin/env bats
# The channels of wide IQ: which are decoded, and how they are labelled.
# shellcheck disable=SC2154 # run sets stderr
load helpers

CALL='112 99 91 23 45 0 105 14 30 50 09 15 12 34 109 127'

# send ID CENTRE [OPTION...]: a message in IQ, to ID.wav.
send() {
    printf 'ZCZC %s\nBUOY UNLIT.\nNNNN\n' "$1" |
        nvx-mod --iq --rate 32000 --centre "$2" --ebn0 25 --seed "${1:2}" --output "$1.wav" "${@:3}"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    send GA18 14000
    send TA90 -14000
    sox -m GA18.wav TA90.wav both_504kHz.wav
}

setup() {
    isolate
    cp "$BATS_FILE_TMPDIR"/*.wav .
}

found() {
    nvx-decode --json "$@" | jq -r '"\(.id // .type)@\(.khz)"' | sort | paste -sd ' '
}

@test "wide IQ gives every channel, also from a pipe, unless --khz chooses" {
    prints 'GA18@518 TA90@490' found both_504kHz.wav
    prints 'GA18@518 TA90@490' found --dial 504 --khz 518 --khz 490 - < <(cat both_504kHz.wav)
    prints 'GA18@518' found --khz 518 both_504kHz.wav
    run -0 --separate-stderr found --khz 490,4209,5 both_504kHz.wav
    same "$output" 'TA90@490'
    contains "$stderr" 'there is no 4209.5 kHz channel'
    run -0 nvx-decode --khz 518,490 both_504kHz.wav
    same "$(grep -c UNLIT <<<"$output")" 2
    contains "$output" '--details shows the channel'
    contains "$(sox GA18.wav -r 48000 -t wav - trim 0 1 | nvx-decode --iq 2>&1)" 'give --dial'
    run -2 nvx-decode --khz 12,579 both_504kHz.wav
    prints 518 eval 'nvx-demod both_504kHz.wav | jq .khz | uniq'
}

@test "each band of wide IQ keeps its level and its time, and aliases are 75 dB down" {
    unit channelizer
}

@test "the records of several channels do not depend on how the input is cut" {
    for rate in 32000 250000; do
        sox both_504kHz.wav -r "$rate" -t s16 samples trim 8 5
        options=(--raw s16 --rate "$rate" --iq --dial 504 --all --start 2026-01-01)
        nvx-demod "${options[@]}" <(cat samples) >whole
        prints '490 518' eval "jq 'select(.type == \"bits\").khz' whole | sort -u | paste -sd ' '"
        unit dribble 4001 <samples | nvx-demod "${options[@]}" | cmp - whole
    done
}

@test "level and clipping are those of the whole of wide IQ, not of one band" {
    sox -V1 -r 500000 -c 2 -n -b 16 loud.wav synth 1 square 200000 gain 1
    nvx-demod --iq --dial 500 --khz 518 loud.wav >status
    prints 'clipping 0' eval "jq -r '\"\\(.state) \\(.level_db | round | fabs)\"' status | uniq"
}

@test "HF-MSI and DSC are each labelled by where they lie, near the centre or far from it" {
    send XA01 2500
    nvx-mod --dsc --iq --rate 32000 --centre 500 --ebn0 25 --lead 2 --output call.wav <<<"$CALL"
    sox -m XA01.wav call.wav SDRuno_20260308_102536_8414000HZ.wav
    prints 'XA01@8416.5 dsc@8414.5' found SDRuno*
    prints 'XA01@8416.5 dsc@8414.5' found --khz 8414.5,8416.5 SDRuno*
    nvx-mod --dsc --iq --rate 32000 --centre 9500 --output far_8405kHz.wav <<<"$CALL"
    prints 'dsc@8414.5' found far_8405kHz.wav
    cp call.wav call_8414000Hz.wav
    prints 8414.5 eval 'nvx-demod call_8414000Hz.wav | nvx-dsc | jq .khz'
    prints null eval 'nvx-demod call.wav | nvx-dsc | jq .khz'
}

@test "swapped I and Q are decoded with a note, and labelled with the true channel" {
    send GA10 8000
    sox GA10.wav rec_510000Hz.wav remix 2 1
    run -0 --separate-stderr found rec_510000Hz.wav
    same "$output" 'GA10@518'
    contains "$stderr" 'I and Q are swapped'
    prints 'GA10@518' found --khz 518 rec_510000Hz.wav
    sox both_504kHz.wav swapped_504kHz.wav remix 2 1
    prints 'GA18@518 TA90@490' found swapped_504kHz.wav
}

@test "the image of a strong signal is not a second message, and a neighbour is not an image" {
    send GA18 14000 --ebn0 45
    sox GA18.wav image_504kHz.wav remix 1 2v0.9
    run -0 --separate-stderr found --iq image_504kHz.wav
    same "$output" 'GA18@518'
    same "$stderr" ''
    send TA90 -14000
    sox -m GA18.wav -v 0.05 TA90.wav weak_504kHz.wav
    prints 'GA18@518 TA90@490' found weak_504kHz.wav
    prints 'TA90@486.5' found --dial 500.5 --khz 486.5 TA90.wav
    prints '' found --dial 504 --khz 518 TA90.wav
}

@test "audio from another channel than --khz gets a note, and keeps its true channel" {
    printf 'ZCZC GA42\nBUOY UNLIT.\nNNNN\n' | nvx-mod --centre 1700 --output rec_516.3kHz.wav
    run -0 --separate-stderr found --khz 490 rec_516.3kHz.wav
    same "$output" 'GA42@518'
    contains "$stderr" 'there is no 490 kHz channel with the dial at 516.3 kHz'
}

@test "--distinct reports a channel that is a copy of the first, and gives no bits from it" {
    printf 'ZCZC GA42\nBUOY UNLIT.\nNNNN\n' | nvx-mod --output left.wav
    printf 'ZCZC TA43\nBUOY UNLIT.\nNNNN\n' | nvx-mod --output right.wav
    sox -D -M left.wav left.wav mono.wav
    sox -D -M left.wav right.wav stereo.wav
    run -0 nvx-demod --channel 2 --distinct mono.wav
    same "$(jq -r .type <<<"$output" | uniq)" status
    contains "$(jq -r 'select(.fault).detail' <<<"$output")" 'the two channels of the input are the same'
    nvx-demod --channel 2 --distinct stereo.wav >bits
    run -1 grep '"fault":true' bits
    prints TA43 eval 'nvx-fec bits | nvx-frame | jq -r .id'
}

@test "a station whose left and right inputs are the same stores the message once, with a fault" {
    printf 'ZCZC GA42\nBUOY UNLIT.\nNNNN\n' | nvx-mod --ebn0 20 --tail 3 --output left.wav
    sox -D -M left.wav left.wav mono.wav
    run nvx-receive --state state --json --file - --khz 518 --channel left --khz 490 --channel right <mono.wav
    contains "$output" 'the two channels of the input are the same'
    prints 518 eval 'nvx-store --state state list | jq .khz'
}
