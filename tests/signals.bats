#!/usr/bin/env bats
# Several signals at the same time: in one stream, side by side, and one beneath another.
load helpers

ONE=$'ZCZC GA42\nNORTH BANK BUOY 54-10.2N 003-45.8E UNLIT.\nWIDE BERTH REQUESTED.\nNNNN'
TWO=$'ZCZC KB07\nGALE WARNING 1200 UTC. SOUTHWEST 8 EXPECTED SOON, VEERING WEST LATER.\nNNNN'

setup() {
    isolate
    set -o pipefail
}

# interleaved FILE KHZ FILE KHZ: the bits of two recordings in one stream, as signals 0 and 200.
interleaved() {
    nvx-demod --start 2026-03-14T09:20:00Z --khz "$2" "$1" >first.bits
    nvx-demod --start 2026-03-14T09:20:00Z --khz "$4" "$3" | jq -c '.signal = 200' >second.bits
    paste -d '\n' first.bits second.bits | grep .
}

# framed: the whole messages in a stream of characters, as they were sent, in the order of identity.
framed() {
    nvx-frame | jq -rs 'sort_by(.id)[] | "ZCZC \(.id)\n\(.text)\n\(.end | ascii_upcase)"'
}

@test "nvx-fec and nvx-frame keep the signals of a stream apart, each with its channel" {
    nvx-mod --output one.wav <<<"$ONE"
    nvx-mod --output two.wav <<<"$TWO"
    interleaved one.wav 518 two.wav 490 >bits
    same "$(nvx-fec bits | framed)" "$ONE"$'\n'"$TWO"
    same "$(nvx-fec bits | nvx-frame | jq -cs 'map([.id, .khz]) | sort')" '[["GA42",518],["KB07",490]]'
    same "$(nvx-fec --text bits | framed)" "$ONE"$'\n'"$TWO"
}

@test "nvx-dsc keeps the signals of a stream apart" {
    nvx-mod --dsc --output one.wav <<<'{"format":"distress","from":"244123456"}'
    nvx-mod --dsc --output two.wav <<<'{"format":"distress","from":"219654321"}'
    interleaved one.wav 2187.5 two.wav 6312 >bits
    same "$(nvx-dsc bits | jq -cs 'map([.from, .khz]) | sort')" \
        '[["219654321",6312],["244123456",2187.5]]'
}

@test "a signal number out of range is reported" {
    for signal in 256 -1 1.5 '"one"'; do
        run -1 nvx-fec <<<'{"type":"bits","soft":"7f","signal":'"$signal}"
        contains "$output" 'line 1: "signal" is not a whole number from 0 to 255'
        run -1 nvx-frame <<<'{"type":"chars","text":"A","signal":'"$signal}"
        contains "$output" 'line 1: "signal" is not a whole number from 0 to 255'
    done
}

# station FILE TEXT DB OPTION...: a clean signal at that level, with nvx-mod's options.
station() {
    nvx-mod "${@:4}" <<<"$2" | sox -R -t wav - -e float "$1" gain "$(($3 - 12))"
}

# mixed FILE FILE: writes both.wav, with noise 35 dB below a station at 0 dB.
mixed() {
    nvx-mod --ebn0 0 --lead 50 </dev/null | sox -R -t wav - -e float noise.wav gain -28
    sox -R -m -v 1 "$1" -v 1 "$2" -v 1 noise.wav both.wav
}

# signal_count ARGUMENT...: how many signals nvx-demod --all finds.
signal_count() {
    nvx-demod --all "$@" | jq -s 'map(select(.type == "bits").signal) | unique | length'
}

@test "--all reads a station 15 dB beneath another, and without it there is one signal" {
    station strong.wav "$ONE"$'\n'"$ONE" 0 --lead 1
    station weak.wav "$TWO" -15 --lead 9.504 --centre 1003
    mixed strong.wav weak.wav
    same "$(nvx-demod --all both.wav | nvx-fec | framed)" "$ONE"$'\n'"$ONE"$'\n'"$TWO"
    same "$(nvx-demod both.wav | nvx-fec | framed)" "$ONE"$'\n'"$ONE"
    same "$(nvx-demod --all --hard both.wav | nvx-fec --text | framed)" "$ONE"$'\n'"$ONE"$'\n'"$TWO"
    dribble 4096 <both.wav | nvx-demod --all --start 2026-03-14T09:20:00Z - >whole
    dribble 1001 <both.wav | nvx-demod --all --start 2026-03-14T09:20:00Z - | cmp - whole
}

@test "a message goes on when the station above it ends, and when one starts above it" {
    station strong.wav "$ONE" 0 --lead 1
    station weak.wav "$TWO" -10 --lead 10.003 --centre 998
    mixed strong.wav weak.wav
    same "$(nvx-demod --all both.wav | nvx-fec | framed)" "$ONE"$'\n'"$TWO"
    station strong.wav "$ONE" 0 --lead 16
    station weak.wav "$TWO" -10 --lead 1.003 --centre 998
    mixed strong.wav weak.wav
    same "$(nvx-demod --all both.wav | nvx-fec | framed)" "$ONE"$'\n'"$TWO"
}

@test "--all reads stations side by side, near or far, that start together" {
    station strong.wav "$ONE" 0 --lead 1
    for centre in 1120 1300 2200; do
        station weak.wav "$TWO" -10 --lead 1.2 --centre $centre
        mixed strong.wav weak.wav
        same "$(nvx-demod --all both.wav | nvx-fec | framed)" "$ONE"$'\n'"$TWO"
    done
}

@test "a distress call is heard beneath a broadcast" {
    station strong.wav "$ONE" 0 --lead 1
    for lead in 12.004 14.811 17.618; do
        station weak.wav '{"format":"distress","from":"244123456"}' -10 --dsc --lead $lead --centre 1002
        mixed strong.wav weak.wav
        same "$(nvx-demod --all --khz 2187.5 both.wav | nvx-dsc | jq -r .from)" 244123456
    done
}

@test "nvx-decode and nvx-receive read the station beneath by default" {
    station strong.wav "$ONE" 0 --lead 1
    station weak.wav "$TWO" -12 --lead 6.504 --centre 1003
    mixed strong.wav weak.wav
    same "$(nvx-decode --json both.wav | jq -cs 'map(.id) | sort')" '["GA42","KB07"]'
    nvx-receive --state state --once --quiet --file both.wav
    same "$(nvx-store --state state list | jq -cs 'map(.id) | sort')" '["GA42","KB07"]'
}

@test "a lone signal is one signal, also with an echo or clipped" {
    station lone.wav "$ONE" 0 --lead 1
    sox -R lone.wav echo.wav echo 1 0.9 60 0.3
    sox -R -V1 lone.wav -b 16 clipped.wav gain 30
    for file in lone.wav echo.wav clipped.wav; do
        same "$(signal_count $file)" 1
        same "$(nvx-demod --all $file | nvx-fec | framed)" "$ONE"
    done
}

# Clipping with a carrier, buzz, a step in gain, a wandering carrier, and retuning after a step in
# gain; then strong echoes, lost samples, and an IQ image, which also damage the message.
@test "a station keeps its lock and its message among its own distortion products" {
    run -0 "$BATS_TEST_DIRNAME/channel/lone" --only 2175 2442 2491 2017 9298 9742
    same "$output" '0 of 6 gave a second signal; 6 good messages, and 6 without --all'
    run -0 "$BATS_TEST_DIRNAME/channel/lone" --only 94 2268 2709 2864
    contains "$output" '0 of 4 gave a second signal'
}

@test "a row of equal characters does not hand the lock to a side lobe of the signal" {
    local text=$'ZCZC EA02\n------------------------- 1111111111111111111111 RYRYRYRYRYRYRYRY\nNNNN'
    nvx-mod --rate 11025 --centre 2500 --rephase --baud 100.5 --output rows.wav \
        <<<$'ZCZC EA01\nBUOY UNLIT\nNNNN\n'"$text"
    contains "$(nvx-demod rows.wav | nvx-fec | framed)" "$text"
    same "$(signal_count rows.wav)" 1
}

@test "each off-air recording is one signal, with the same text as without --all" {
    need_shared
    for file in "$SHARED"/recordings/{mondolfo.wav,niton-iq.wav,slow-clock.flac}; do
        same "$(signal_count "$file")" 1
        same "$(nvx-demod --all "$file" | nvx-fec --text)" "$(nvx-demod "$file" | nvx-fec --text)"
    done
}
