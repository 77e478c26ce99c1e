#!/usr/bin/env bats
# nvx-mod: text to a test signal.
load helpers

setup() {
    isolate
    printf 'ZCZC GA42\nNORTH BANK BUOY UNLIT.\nNNNN\n' >text
}

# measure FILE NAME [EFFECT...]: one of sox's statistics.
measure() {
    sox "$1" -n "${@:3}" stats 2>&1 | awk -v name="$2" 'index($0, name) == 1 { print $NF }'
}

@test "slots follow the standard, phase is continuous, and noise has its stated level" {
    unit modulate
}

@test "a file and a pipe get the same WAV, with an exact header" {
    nvx-mod --rate 11025 --output file.wav text
    nvx-mod --rate 11025 <text | cmp - file.wav
    same "$(soxi -r file.wav) $(soxi -c file.wav) $(soxi -b file.wav)" "11025 1 16"
    same "$(($(soxi -s file.wav) * 2 + 44))" "$(stat -c %s file.wav)"
    # 72 pairs of phasing, 49 of traffic and 17 to close, at 140 ms each.
    same "$(soxi -D file.wav | cut -c1-5)" 19.32
}

@test "the signal lies round --centre" {
    nvx-mod --centre 2000 text >high.wav
    same "$(measure high.wav 'RMS lev' sinc 1700-2300 | cut -c1-4)" -3.9
    (($(measure high.wav 'RMS lev' sinc 700-1300 | cut -d. -f1) < -45))
}

@test "noise depends on the seed alone, and does not clip" {
    nvx-mod --ebn0 0 --seed 5 text >five.wav
    nvx-mod --ebn0 0 --seed 5 text | cmp - five.wav
    nvx-mod --ebn0 0 --seed 6 text >six.wav
    run -1 cmp -s five.wav six.wav
    (($(measure five.wav 'Pk lev' | cut -d. -f1) <= -1))
}

@test "--lead and --tail add time without a signal, with no text too" {
    nvx-mod --iq --lead 2 --tail 1,5 text >iq.wav
    same "$(soxi -c iq.wav) $(soxi -D iq.wav | cut -c1-5)" "2 22.82"
    same "$(measure iq.wav 'Max level' trim 0 2)" 0.000000
    nvx-mod --ebn0 0 --lead 3 </dev/null >noise.wav
    same "$(soxi -s noise.wav)" 24000
}

@test "text is read as people save it" {
    nvx-mod text >plain.wav
    sed 's/$/\r/' text | tr '[:upper:]' '[:lower:]' | iconv -t UTF-16 | nvx-mod | cmp - plain.wav
}

@test "a character outside the alphabet is named with its line, and the rest is sent" {
    sed 's/BANK/BÄANK/' text >odd
    run -1 nvx-mod --output odd.wav odd
    same "$output" "nvx-mod: odd: line 2: left out 'Ä' (U+00C4), which the alphabet lacks"
    nvx-mod text | cmp - odd.wav
}

@test "beyond 4 GB the file is RF64" {
    nvx-mod --iq --rate 2400000 --lead 600 text | head -c 1000 >long.wav
    same "$(head -c 4 long.wav)" RF64
    same "$(od -An -tu8 -j28 -N8 long.wav | tr -d ' ')" $((61932 * 24000 * 4))
}

@test "no text, tones that do not fit, a full disk and a closed pipe end clearly" {
    run -1 nvx-mod --output none.wav </dev/null
    same "$output" "nvx-mod: no text to send"
    [ ! -e none.wav ]
    run -2 nvx-mod --rate 4000 --centre 1950 text
    contains "$output" "tones at 1865 and 2035 Hz do not fit"
    run -1 nvx-mod --output /dev/full text
    contains "$output" "No space left on device"
    run -0 bash -o pipefail -c 'nvx-mod text | head -c 4'
    same "$output" RIFF
}

@test "--script cyrillic sends Russian and Latin letters in one text" {
    printf 'ZCZC KA07\nБуй 12 у мыса Южный не горит, WGS-84.\nNNNN\n' >russian
    same "$(nvx-mod --script cyrillic russian | nvx-demod - | nvx-fec --cyrillic | nvx-frame | jq -r .text)" \
        'БУЙ 12 У МЫСА ЮЖНЫЙ НЕ ГОРИТ, WGS-84.'
    nvx-mod --cyrillic russian | cmp - <(nvx-mod --script cyrillic russian)
    run -1 nvx-mod --output latin.wav russian
    contains "$output" "line 2: left out 'Б'"
}

@test "--script chinese codes all but the frame and the date, and names what GB 2312 lacks" {
    printf 'ZCZC QA21\n2603140921\n上海海岸电台\n啊 (09-A.Z)\nNNNN\n' >chinese
    printf 'ZCZC QA21\n2603140921\nFQKDMMDMMCDBCXAFZT\nCCGAAAAHNAHVAIEAHSAIMAHTAJLAHO\nNNNN\n' >coded
    nvx-mod coded >coded.wav
    nvx-mod --script chinese chinese | cmp - coded.wav
    sed -i 's/台/臺台/' chinese
    run -1 nvx-mod --chinese --output odd.wav chinese
    contains "$output" "line 3: left out '臺'"
    cmp odd.wav coded.wav
    run -2 nvx-mod --chinese --cyrillic chinese
    run -2 nvx-mod --script chinese --dsc chinese
}

@test "--dsc sends each call with its dots, and a gap between" {
    local call='102 102 15 00 70 20 30 108 00 99 91 23 40 113 126 08 41 65 126 126 126 127'
    nvx-mod --dsc <<<"$call 32" >symbols.wav
    same "$(soxi -D symbols.wav)" 8.200000
    jq -cn '{format: "area", area: {north: 50, south: 30, west: -70, east: -40}, category: "SAFETY",
        from: "009991234", telecommand: "fec", rx_khz: 8416.5}' | nvx-mod --dsc | cmp - symbols.wav
    printf '%s\n\n%s\n' "$call" "$call" | nvx-mod --dsc --dots 20 --gap 0,5 >two.wav
    same "$(soxi -D two.wav)" 13.300000
}

@test "a call that cannot be sent is named with its line and cause" {
    cat >calls <<'END'
116 108 128 127
116 108 0 99
116 127 3 4
{"format":"all-ships","from":"009991234"}
{"format":"distress","from":9991234}
{"format":"distress","from":"999123450","latitude":91,"longitude":0}
{"format":"area","area":{"north":10,"south":20,"west":0,"east":5}}
{"format":"shout"}
END
    run -1 nvx-mod --dsc --output none.wav calls
    contains "${lines[0]}" "line 1: a call is a record, or symbols from 0 to 127"
    contains "${lines[1]}" "no end of sequence"
    contains "${lines[2]}" "too many symbols"
    contains "${lines[3]}" '"category" must be'
    contains "${lines[4]}" '"from" must be nine digits'
    contains "${lines[5]}" '"latitude" must be from -90 to 90'
    contains "${lines[6]}" '"area" must be'
    contains "${lines[7]}" '"format" must be'
    same "${lines[8]}" "nvx-mod: no call to send"
}
