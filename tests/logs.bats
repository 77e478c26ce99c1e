#!/usr/bin/env bats
# Other decoders' logs in nvx-frame, and files that are given to the wrong program.
load helpers

setup() {
    isolate
    export TZ=UTC0
}

framed() {
    nvx-frame "$@" | jq -r '"\(.id) \(.received) \(.text | gsub("\n"; "/"))"'
}

# stamped PREFIX: a log in which each line begins so.
stamped() {
    printf '%s\r\n' "$1ZCZC GA42" "$1BUOY UNLIT" "${1}12:00 TO 13:00 UTC" "$1NNNN"
}

@test "a timestamp on each line gives the time, and is not part of the text" {
    local prefix
    for prefix in '2026-03-14 04:40:11 71> ' '[20260314 04:40:11 71] ' '2026-03-14T04:40:11Z ' \
        '2026-03-14T05:40:11.250+01:00 ' '14.03.2026 04:40:11: ' '2026/03/14 04:40:11 UTC | ' \
        '14/03/2026 04:40:11 ' '03/14/2026 4:40:11 AM ' '14-Mar-2026 04:40:11> ' \
        'Sat Mar 14 04:40:11 2026 ' 'Mar 14 04:40:11 ' '[04:40:11] ' '(2026-03-14 04:40:11)' \
        $'20260314_044011\t' '2026-03-14 04:40:11 -61> ' \
        $'\e[32m2026-03-14\xc2\xa004:40:11\e[0m '; do
        stamped "$prefix" >log
        same "$prefix$(framed --start 2026-03-14 log)" \
            "${prefix}GA42 2026-03-14T04:40:11Z BUOY UNLIT/12:00 TO 13:00 UTC"
    done
}

@test "a timestamp before each message gives its time, and times in the text stay" {
    printf '%s\n' '2026-03-14 23:50:00' 'ZCZC GA42' '2026-03-15 08:00:00 FIRING' NNNN \
        '[00:10:00]' 'ZCZC GA43' '08:00:00 UTC' NNNN >log
    prints $'GA42 2026-03-14T23:50:00Z 2026-03-15 08:00:00 FIRING\nGA43 2026-03-15T00:10:00Z 08:00:00 UTC' \
        framed log
}

@test "--start dates a log without times, and a log without dates is not in the future" {
    stamped '' >log
    contains "$(framed --start 2026-03-14T04:00Z log)" 'GA42 2026-03-14T04:00:00Z'
    stamped "$(date -d '3 hours' +%T) " >log
    same "$(nvx-frame log | jq '(.received | fromdate) - now | . < 0 and . > -86400')" true
}

@test "a date that could be either way round is reported, and the text is still clean" {
    stamped '03/04/2026 04:40:11 ' >log
    run -1 nvx-frame --start 2020-01-01 log
    contains "$output" 'log: line 1: the time is unreadable, or its day and month could be swapped'
    contains "$output" '"received":"2020-01-01T00:00:00Z","text":"BUOY UNLIT\n12:00 TO 13:00 UTC"'
    same "${#lines[@]}" 2
}

sdrangel_log() {
    printf '%s\n' Date,Time,SID,TID,MID,Message,Errors,RSSI \
        $'Sat Mar 14 2026,04:40:27,G,A,07,"BUOY UNLIT,\r\nWIDE BERTH",0,-61.2' \
        'Sat Mar 14 2026,04:40:42,G,D,18,"YACHT OVERDUE",0,-60.8'
}

@test "SDRangel's CSV gives its messages, with its local times as UTC" {
    sdrangel_log >log.csv
    TZ=CET-1 prints $'GA07 2026-03-14T03:40:27Z BUOY UNLIT,/WIDE BERTH\nGD18 2026-03-14T03:40:42Z YACHT OVERDUE' \
        framed log.csv
}

@test "a CSV log that a spreadsheet has saved again is read the same" {
    printf '%s\r\n' 'My log;;' 'Message;MID;TID;SID;Time;Date;' ';;;;;' \
        '"BUOY ""A""; UNLIT";7;A;G;04:40:27;14.03.2026;' >log.csv
    prints 'GA07 2026-03-14T04:40:27Z BUOY "A"; UNLIT' framed log.csv
}

@test "a broken CSV row is reported and kept as a fragment, under no identity" {
    printf '%s\n' id,text GA41,FIRST GA42,BUOY,UNLIT GA43,THIRD 'GA44,"CUT' >log.csv
    run -1 nvx-frame --fragments log.csv
    contains "$output" 'log.csv: line 3: the row has unmatched quotes or the wrong number of fields'
    same "$(grep '^{' <<<"$output" | jq -r '.id // .text' | paste -sd' ')" \
        'GA41 GA42,BUOY,UNLIT GA43 GA44,"CUT'
}

@test "logs with times are read the same however they are cut into reads" {
    { stamped '2026-03-14 04:40:11 71> ' && sdrangel_log; } >log
    nvx-frame log >whole
    same "$(wc -l <whole)" 3
    for size in 1 7; do
        dribble "$size" <log | nvx-frame | cmp - whole
    done
}

@test "a log in a code page gets a note that names it, and --encoding reads it" {
    local page text='ВСЕМ СУДАМ БУЙ НЕ ГОРИТ'
    for page in CP1251 KOI8-R CP866; do
        printf 'ZCZC FA11\n%s\nNNNN\n' "$text" | iconv -f UTF-8 -t "$page" >log
        run -0 nvx-frame log
        contains "$output" "name it with --encoding, such as $page"
        run -0 nvx-frame --encoding "$page" log
        same "$(jq -r .text <<<"$output")" "$text"
    done
    printf 'ZCZC QA11\n东海航行警告\nNNNN\n' >utf8
    iconv -f UTF-8 -t GBK utf8 | dribble 1 | nvx-frame --encoding gbk | jq -r .text >text
    same "$(<text)" 东海航行警告
    dribble 1 <utf8 | nvx-frame 2>notes >/dev/null
    prints '' cat notes
    run -2 nvx-frame --encoding nonsense log
}

@test "a recording or a log that is given to the wrong program gets one line of advice" {
    local program
    stamped '' >log
    nvx-mod --rate 8000 --ebn0 10 --output signal.wav <log
    for program in nvx-print nvx-geo nvx-filter nvx-merge nvx-fec nvx-dsc nvx-frame; do
        run -1 sh -c "$program signal.wav >/dev/null"
        same "$output" \
            "$program: signal.wav: this is a recording; decode it with nvx-decode --json, or with nvx-demod"
        [ "$program" != nvx-frame ] || continue
        run -1 sh -c "$program log >/dev/null"
        same "${#lines[@]}" 1
        contains "$output" nvx-frame
    done
}

@test "records after lines of plain text are still read" {
    { stamped '' && message GA42 'BUOY UNLIT' && echo stray; } >mixed
    run -1 nvx-print --bare mixed
    contains "$output" 'ZCZC GA42'
    contains "$output" 'mixed: line 4: the plain text up to this line was skipped too'
    contains "$output" 'mixed: line 6: '
}
