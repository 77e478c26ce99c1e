#!/usr/bin/env bats
# Several signals at the same time: in one stream, side by side, and one beneath another.
load helpers

ONE=$'ZCZC GA42\nNORTH BANK BUOY 54-10.2N 003-45.8E UNLIT.\nWIDE BERTH REQUESTED.\nNNNN'
TWO=$'ZCZC KB07\nGALE WARNING 1200 UTC. SOUTHWEST 8 EXPECTED SOON, VEERING WEST LATER.\nNNNN'

setup() {
    isolate
    set -o pipefail
}

# interleaved FILE FILE: the bits of two recordings in one stream, as signals 0 and 200.
interleaved() {
    nvx-demod --start 2026-03-14T09:20:00Z "$1" >first.bits
    nvx-demod --start 2026-03-14T09:20:00Z --khz 490 "$2" | jq -c '.signal = 200' >second.bits
    paste -d '\n' first.bits second.bits | grep .
}

# framed: the whole messages in a stream of characters, as they were sent, in the order of identity.
framed() {
    nvx-frame | jq -rs 'sort_by(.id)[] | "ZCZC \(.id)\n\(.text)\n\(.end | ascii_upcase)"'
}

@test "nvx-fec and nvx-frame keep the signals of a stream apart, each with its channel" {
    nvx-mod --output one.wav <<<"$ONE"
    nvx-mod --output two.wav <<<"$TWO"
    interleaved one.wav two.wav >bits
    same "$(nvx-fec bits | framed)" "$ONE"$'\n'"$TWO"
    same "$(nvx-fec bits | nvx-frame | jq -cs 'map([.id, .khz]) | sort')" '[["GA42",518],["KB07",490]]'
    same "$(nvx-fec --text bits | framed)" "$ONE"$'\n'"$TWO"
}

@test "nvx-dsc keeps the signals of a stream apart" {
    nvx-mod --dsc --output one.wav <<<'{"format":"distress","from":"244123456"}'
    nvx-mod --dsc --output two.wav <<<'{"format":"distress","from":"219654321"}'
    same "$(interleaved one.wav two.wav | nvx-dsc | jq -cs 'map([.from, .khz]) | sort')" \
        '[["219654321",490],["244123456",518]]'
}

@test "a signal number out of range is reported" {
    for signal in 256 -1 1.5 '"one"'; do
        run -1 nvx-fec <<<'{"type":"bits","soft":"7f","signal":'"$signal}"
        contains "$output" 'line 1: "signal" is not a whole number from 0 to 255'
        run -1 nvx-frame <<<'{"type":"chars","text":"A","signal":'"$signal}"
        contains "$output" 'line 1: "signal" is not a whole number from 0 to 255'
    done
}
