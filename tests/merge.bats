#!/usr/bin/env bats
load helpers

setup() {
    isolate
}

teardown() {
    [ -z "${pid:-}" ] || kill "$pid" 2>/dev/null || true
}

# merged TEXT...: the last record that comes of copies of GA42, as "copies text".
merged() {
    for text; do
        printf '{"id":"GA42","text":"%s"}\n' "$text"
    done | last
}

last() {
    nvx-merge | jq -rs 'last | "\(.copies) \(.text)"'
}

@test "two bad copies make a good one, with its error rate and the number of copies" {
    {
        message GA42 'N*RTH B**K BUOY UNLIT.' '{"received":"2026-03-14T01:00:00Z","worst_s":9}'
        message GA42 'NORTH BANK ***Y UN*IT.' '{"received":"2026-03-14T05:00:00Z","worst_s":9,"own":1}'
    } | nvx-merge | jq -c '[.text, .errors, .cer, .worst_s, .copies, .received[11:13], .own]' >out
    cmp out - <<'END'
["N*RTH B**K BUOY UNLIT.",3,14,9,1,"01",null]
["NORTH BANK BUOY UNLIT.",0,0,0,2,"05",1]
END
}

@test "copies above 33 % count too" {
    same "$(merged 'NORTH BA**************' '******BANK BUOY ******' 'N***********UOY UNLIT.')" \
        '3 NORTH BANK BUOY UNLIT.'
}

@test "copies are aligned when characters were lost or gained" {
    same "$(merged 'NORTH B* BUOY UNLIT. KEEP CLEAR' 'N*RTH BANK BUOY UNL*T.* KEEP CL*AR')" \
        '2 NORTH BANK BUOY UNLIT. KEEP CLEAR'
    same "$(merged 'NORTH BNK BU*Y UNLIT.' 'N*RTH BANK BUOY UNXLIT.')" '2 NORTH B*NK BUOY UN*LIT.'
    same "$(merged 'NORTH BNK BU*Y UNLIT.' 'N*RTH BANK BUOY UNXLIT.' 'NO*TH BANK BUOY UNLIT*')" \
        '3 NORTH BANK BUOY UNLIT.'
}

@test "stars side by side that could both be strays leave a mark, until a third copy tells" {
    same "$(merged 'BUOY AT 51*2N UNLIT' 'BUOY AT 5*12N UNLIT')" '2 BUOY AT 51*2N UNLIT'
    same "$(merged 'BUOY AT 51*2N UNLIT' 'BUOY AT 5*12N UNLIT' 'B*OY AT 512N UNLIT')" '3 BUOY AT 512N UNLIT'
    same "$(merged 'BUOY AT 51*2N UNLIT' 'BUOY AT 5*12N UNLIT' 'B*OY AT 5112N UNLIT')" '3 BUOY AT 5112N UNLIT'
}

@test "a character that one copy lost and another starred is in doubt once a third has it" {
    local starred='GALE AT 0815*6 UTC' lost='GALE AT 08156 UT*' whole='G*LE AT 081506 UTC'
    same "$(merged "$starred" "$lost" "$whole")" '3 GALE AT 0815*6 UTC'
    same "$(merged "$lost" "$starred" "$whole")" '3 GALE AT 0815*6 UTC'
    same "$(merged "$lost" "$starred" "$whole" 'GA*E AT 081506 UTC')" '4 GALE AT 081506 UTC'
}

@test "a disagreement is marked until a majority or a surer copy settles it" {
    same "$(merged 'NORTH BANK BU*Y UNLIT.' 'N*RTH BANK BUOY UNLET.')" '2 NORTH BANK BUOY UNL*T.'
    same "$(merged 'NORTH BANK BU*Y UNLIT.' 'N*RTH BANK BUOY UNLET.' 'NORTH BANK BUOY UNLAT.')" \
        '3 NORTH BANK BUOY UNL*T.'
    same "$(merged 'NORTH BANK BU*Y UNLIT.' 'N*RTH BANK BUOY UNLET.' 'NORTH BANK BUOY UNLIT.')" \
        '3 NORTH BANK BUOY UNLIT.'
    same "$({ message GA42 'DEPTH 15 M' '{"sure":"9999999899"}' &&
        message GA42 'DEPTH 17 M' '{"sure":"9999999299"}'; } | last)" '2 DEPTH 15 M'
    same "$(merged 'DEPTH 15 M AT THE BAR' 'DEPTH QT M AT THE BAR')" '2 DEPTH ** M AT THE BAR'
}

@test "one reception that comes twice does not outvote another" {
    same "$(merged 'NORTH BANK BU*Y UNLIT.' 'N*RTH BANK BUOY UNLET.' 'N*RTH BANK BUOY UNLET.')" \
        '2 NORTH BANK BUOY UNL*T.'
    same "$(merged 'N*RTH BANK BUOY UNLET.' 'NORTH BANK BU*Y UNLIT.' 'N*RTH BANK BUOY UNLET.')" \
        '2 NORTH BANK BUOY UNL*T.'
}

@test "a copy with characters that the first had lost without a star reaches the archive" {
    local cut='FIRING 1300 TO 00 UTC' whole='FIRING 1300 TO 1700 UTC' sure through
    for sure in 99999999999999999999999 77777777777777777777777; do
        for through in cat nvx-merge; do
            { message GA42 "$cut" '{"sure":"999999999999995999999"}' &&
                message GA42 "$whole" "{\"sure\":\"$sure\"}"; } | "$through" | nvx-filter >out
            same "$(jq -c '[.text, .update]' out | tail -n 1)" "[\"$whole\",true]"
            nvx-store --state "$through$sure" add <out >/dev/null
            same "$(nvx-store --state "$through$sure" list | jq -r .text)" "$whole"
        done
    done
}

@test "a better copy wins over a lost letter, a star for several characters and an unsure error" {
    local good='KEEP CLEAR OF 1700 WRECK' service first
    for service in '{}' '{"service":"safetynet"}' '{"service":"unframed"}'; do
        { message GA42 'KEEP CLEAR OF 1700 WECK' "$service" && message GA42 "$good" "$service" &&
            message GA42 'KEEP CLEAR OF 1700 WECK' "$service"; } | nvx-filter >out
        same "$(jq -sc 'map(.text[-5:])' out)" '[" WECK","WRECK"]'
    done
    for first in '{"text":"KEEP CLEAR OF *0 WRECK"}' \
        '{"text":"KEEP CLEAR OF 1708 WR*CK","sure":"999999999999999992999099"}'; do
        same "$({ message GA42 '' "$first" && message GA42 "K*${good:2}"; } | nvx-filter |
            jq -rs last.text)" "K*${good:2}"
    done
}

@test "a copy that was cut short is completed, and stays cut short until then" {
    {
        message GA42 'NORTH B*NK BU' '{"end":"lost"}'
        message GA42 'N*RTH BANK BUOY UN' '{"end":"lost"}'
        message GA42 'NOR** BANK BUOY UNLIT.'
        message GA42 'NORTH BA***' '{"end":"eof"}'
    } | nvx-merge | jq -r '"\(.end) \(.text)"' | tail -n 3 >out
    cmp out - <<'END'
lost NORTH BANK BUOY UN
nnnn NORTH BANK BUOY UNLIT.
nnnn NORTH BANK BUOY UNLIT.
END
}

@test "texts that differ in one figure, bearing or word are never mixed" {
    old='141200 UTC. WIND NE 5 TO 7. BUOY IS LIT IN 54-10.2N 003-15.0E, AREA B NORTH. KEEP CLEAR'
    old="MARK A1 FL(2)G.10S $old"
    for change in 141200/151200 10.2N/10.3N 15.0E/15.0W NE/NW ' 5 / 15 ' 'IS/IS NOT' LIT/UNLIT \
        'A B/A C' NORTH/SOUTH 'CLEAR/CLEAR OF IT' '. KEEP CLEAR/' \
        A1/B1 ')G/)R' 10.2N/102N; do
        new=${old/"${change%/*}"/${change#*/}}
        new=${new/WIND/W*ND}
        same "$(merged "$old" "$new")" "1 $new"
    done
}

@test "a copy goes to its own text, and to neither if it could be of two" {
    one='WIND 5, RAIN LATER, G*OD' two='WIND 8, RAIN LATER, G*OD'
    same "$(merged "$one" "$two" 'W*ND 5, RAIN LATER, GOOD')" '2 WIND 5, RAIN LATER, GOOD'
    same "$(merged "$one" "$two" 'WIND *, RAIN LATER, GOOD')" '1 WIND *, RAIN LATER, GOOD'
}

@test "yesterday's forecast does not fill the gaps in today's" {
    for case in 'GE42 1 WIND * LATER' 'GA42 2 WIND 5 LATER'; do
        same "$({ message "${case%% *}" 'WIND 5 LATER' '{"received":"2026-03-14T09:00:00Z"}' &&
            message "${case%% *}" 'WIND * LATER' '{"received":"2026-03-15T09:00:00Z"}'; } | last)" \
            "${case#* }"
    done
}

@test "other identities, frequencies, services and types are left alone" {
    for other in '{"id":"GA43"}' '{"khz":490}' '{"service":"unframed"}' '{"service":"safetynet"}'; do
        same "$({ message GA42 'BUOY UNLIT' && message GA42 'BU*Y UNLIT' "$other"; } |
            nvx-merge | jq -rs last.text)" 'BU*Y UNLIT'
    done
    run -1 nvx-merge <<<$'nonsense\n{"type":"dsc","a":1}'
    contains "${lines[0]}" 'line 1: not a JSON record'
    same "${lines[1]}" '{"type":"dsc","a":1}'
}

@test "each copy leaves at once" {
    mkfifo pipe
    nvx-merge <pipe >out 3>&- &
    pid=$!
    exec 4>pipe
    message GA42 'BU*Y' >&4
    eventually grep GA42 out
    exec 4>&-
    wait "$pid"
}

@test "random damage is mended, and two texts under one identity stay apart" {
    unit merger
}

@test "400 real messages under one identity are never mixed" {
    need_shared
    nvx-frame "$SHARED/messages/europe.txt" | head -n 400 | jq -c '.id = "GA42"' >in
    same "$(nvx-merge in | jq -sc 'map(.copies) | [length, max]')" '[400,1]'
}

@test "through the real chain at 1.5 dB, three copies have under half the errors of one" {
    "$ROOT/tests/bench/merge-gain" 2 1.5 >row
    cat row
    awk -F '|' '$3 > 0 && 2 * ($5 + $6) < $3 + $4 { good = 1 } END { exit !good }' row
}
