#!/usr/bin/env bats
# nvx-fec as a program. The rules of mode B are in unit/sitor.c.
load helpers

TEXT=$'ZCZC GA42\nTHE QUICK BROWN FOX JUMPS OVER A LAZY DOG\n1234567890 -?:().,\'=/+\nNNNN'

setup() {
    isolate
    nvx-mod <<<"$TEXT" >signal.wav
}

@test "mode B: both copies, lost shifts, joining, slips, phasing, fades and noise" {
    unit sitor
}

@test "every character of the alphabet comes through, from soft bits and from plain ones" {
    same "$(nvx-demod signal.wav | nvx-fec --text | grep .)" "$TEXT"
    nvx-demod --hard signal.wav >bits
    prints '' tr -d '01\n' <bits
    same "$(nvx-fec --text bits | grep .)" "$TEXT"
    same "$(tr -d '\n' <bits | tr 01 10 | dribble 3 | nvx-fec | nvx-frame | jq -r .id)" GA42
}

@test "a row of one character or of two is no end signal, and no lost shift" {
    local row
    for row in - = + '(' '?' ',' : ')' "'" A Q Z RY; do
        printf 'BUOY %s 54-10N\nKEEP A SHARP LOOKOUT\n' "$(printf %24s '' | sed "s/ /$row/g")"
    done >sent
    same "$(nvx-mod --ebn0 12 sent | nvx-demod - | nvx-fec --text | grep .)" "$(<sent)"
}

@test "samples that a web SDR drops leave a mark, also at a line end" {
    nvx-mod --rate 8000 --ebn0 20 <<<$'ZCZC GA42\nFROM 1300 TO 1700\nIN 5120N\nAREA B\nNNNN' >whole.wav
    for cut in 13.9 14.2 14.5 14.8 15.1 15.4 15.7; do
        sox whole.wav cut.wav trim 0 "$cut" 0.28
        nvx-demod cut.wav | nvx-fec | nvx-frame | jq -se '.[0] | .id == "GA42" and .errors > 0'
    done
}

@test "faint hum that repeats after 35 bits prints nothing" {
    awk 'BEGIN { srand(1)
        for (line = 0; line < 300; line++) {
            for (soft = ""; length(soft) < 70;) {
                odds = (substr("0110110", length(soft) / 2 % 7 + 1, 1) + rand() + rand() - 1.5) * 16
                soft = soft sprintf("%02x", (256 + int(odds)) % 256)
            }
            print "{\"type\":\"bits\",\"soft\":\"" soft "\"}" } }' >bits
    run -0 nvx-fec --text bits
    same "$output" ""
}

@test "1 is the higher tone" {
    # RQ and alpha, first bit first, as the standard has them with B high.
    contains "$(nvx-demod --hard signal.wav | tr -d '\n')" 0110011111100001100111111000
}

@test "characters carry time, channel, quality and certainty, and status passes through" {
    nvx-demod --khz 490 --start 2026-03-14T09:00:00Z signal.wav | nvx-fec >chars
    jq -se 'map(select(.type == "chars")) | all(.khz == 490 and .snr_db > 15 and
        (.text | length) == (.sure | length)) and .[-1].end == "emission" and
        .[0].time[:18] == "2026-03-14T09:00:1"' chars
    jq -se 'any(.type == "status")' chars
}

@test "soft bits need no more than their odds" {
    same "$(nvx-demod signal.wav | jq -c 'select(.soft) | {type, soft}' | nvx-fec --text | grep .)" \
        "$TEXT"
}

@test "a bad line is reported by number, and the rest goes on" {
    nvx-demod signal.wav | sed '3i{"type":"bits","soft":"xyz"}\n{broken\nwords' >bits
    run -1 --separate-stderr nvx-fec --text bits
    contains "$output" "$TEXT"
    # shellcheck disable=SC2154 # run sets it
    contains "$stderr" 'line 3: "soft" is not two hexadecimal digits'
    contains "$stderr" 'line 4: not a JSON record'
    contains "$stderr" 'line 5: neither a record nor 0 and 1'
}

@test "no input is no error" {
    run -0 nvx-fec </dev/null
    same "$output" ""
}
