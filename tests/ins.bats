#!/usr/bin/env bats
# nvx-ins on the standard streams. The other ports are in ports.bats.
# shellcheck disable=SC2016
load helpers
load bridge

setup() {
    isolate
}

teardown() {
    stop_all
}

# ask BODY...: what nvx-ins answers.
ask() {
    local body
    for body; do sentence "$body"; done | nvx-ins --state s
}

ids() {
    nvx-ins --read | jq -r .id | xargs
}

@test "any text survives NRX, and no damaged line passes for a sentence" {
    unit sentences
}

@test "a message goes out as NRX, escaped and in full sentences" {
    message GA42 $'140915 UTC MAR 26\nNORTH BANK BUOY UNL*T, OFF STATION.\nWIDE BERTH REQUESTED.' \
        '{"received": "2026-03-14T09:21:07Z"}' | nvx-ins >out
    {
        sentence 'CRNRX,003,001,00,GA42,2,092107,14,03,2026,77,1,A,140915 UTC MAR 26^0D^0ANORT'
        sentence 'CRNRX,003,002,00,,,,,,,,,,H BANK BUOY UNL^2AT^2C OFF STATION.^0D^0AWIDE BERT'
        sentence 'CRNRX,003,003,00,,,,,,,,,,H REQUESTED.'
    } | cmp - out
    [ ! -e xdg-state ]
}

@test "frequencies, cut messages, other services and scripts have their stated treatment" {
    same "$({
        message AA01 ONE '{"khz": 490, "end": "lost"}'
        message AA02 TWO '{"khz": 4209.5}'
        message AA03 BETTER '{"update": true}'
        echo '{"type":"status","part":"receiver","fault":false}'
        message AA04 海 '{"khz": 486, "raw": "ABC"}'
        message AA05 'Ж 5°&#'
        message 4711 'MA_DAY' '{"service": "safetynet"}'
    } | nvx-ins | bare | cut -d, -f4-6,11-)" "00,AA01,1,3,0,V,ONE
01,AA02,3,3,0,A,TWO
02,AA04,,3,0,A,ABC
03,AA05,2,12,0,A,&#1046; 5^B0&#
04,,,6,1,A,MA_DAY"
}

@test "bad characters that an NRX counts stay in doubt when _ marks them" {
    same "$({
        message 4711 'MA_DAY' '{"service": "safetynet"}' | nvx-ins
        sentence 'CRNRX,001,001,00,GA42,2,092107,14,03,2026,10,2,A,BUOY U__IT'
        sentence 'CRNRX,001,001,01,GA43,2,092107,14,03,2026,6,1,A,A_B ^2AC'
    } | nvx-ins --read | jq -c '[.text, .errors]')" '["MA_DAY",1]
["BUOY U**IT",2]
["A_B *C",1]'
}

@test "records come back from NRX as they went in" {
    {
        message GA42 $'ONE, *\n\n$TWO^ Ж' '{"khz": 490, "received": "2026-03-14T09:21:07Z"}'
        long_message GD00 700 | jq -c '.received = "2026-12-31T23:59:59Z" | .khz = 518'
    } >records
    same "$(nvx-ins records | nvx-ins --read | jq -c '{id, text, khz, received}')" \
        "$(jq -c '{id, text, khz, received}' records)"
}

@test "another receiver's NRX is read, with stars for a sentence that was lost" {
    {
        sentence 'GPZDA,092100.00,14,03,2026,00,00'
        sentence 'CRNRX,001,001,08,GZ01,0,,,,,5,0,A,ZCZC GZ01^0D^0AQRU^0D^0ANNNN^0D^0A'
        sentence 'CRNRX,003,001,09,GA01,2,101112.00,01,02,2026,9,0,A,FIRST'
        echo '$CRNRX,003,002,09,,,,,,,,,,DAMAGED*00'
        sentence 'CRNRX,003,003,09,GA01,2,101112.00,01,02,2026,9,0,A,LAST'
        sentence 'CRNRX,002,001,10,GA02,2,,,,,9,0,A,CUT'
    } >log
    run -1 --separate-stderr nvx-ins --read log
    # shellcheck disable=SC2154
    contains "$stderr" "line 4: the checksum is wrong"
    same "$(jq -r '"\(.id) \(.khz) \(.received[:16]) \(.errors) \(.end) \(.text)"' <<<"$output" |
        tr -s '*')" "GZ01 null 2026-03-14T09:21 0 nnnn QRU
GA01 518 2026-02-01T10:11 50 lost FIRST*LAST
GA02 518 2026-03-14T09:21 50 lost CUT*"
}

@test "text whose code is lost or in doubt comes out as a fragment, and cuts no message short" {
    {
        sentence 'GPZDA,092100.00,14,03,2026,00,00'
        sentence 'CRNRX,003,002,07,,,,,,,,,,MAN OVER'
        sentence 'CRNRX,003,003,07,,,,,,,,,,BOARD'
        sentence 'CRNRX,002,001,08,G^2A42,1,,,,,9,0,A,BUOY '
        sentence 'CRNRX,002,002,08,,,,,,,,,,UNLIT'
        sentence 'CRNRX,002,001,09,GA01,2,,,,,9,0,A,ONE '
        sentence 'CRNRX,003,002,10,,,,,,,,,,STRAY'
        sentence 'CRNRX,002,002,09,,,,,,,,,,WHOLE'
        sentence 'CRNRX,002,001,11,GA02,2,,,,,9,0,A,NO END'
        sentence 'CRNRX,002,002,11,GD03,2,,,,,9,0,A,CODE GIVEN AGAIN'
    } >log
    run -1 --separate-stderr nvx-ins --read log
    contains "$stderr" "line 2: the NRX continues a message that did not begin"
    same "$(jq -r '"\(.type) \(.id // .reason) \(.khz) \(.errors) \(.end) \(.text)"' <<<"$output" |
        tr -s '*')" "fragment no-header null 50 lost *MAN OVERBOARD
fragment header-in-doubt 490 1 nnnn ZCZC G*42
BUOY UNLIT
message GA01 518 0 nnnn ONE WHOLE
fragment no-header null 100 lost *STRAY*
message GD03 518 50 lost *CODE GIVEN AGAIN
message GA02 518 50 lost NO END*"
    same "$(jq -r '.received[:15]' <<<"$output" | uniq)" 2026-03-14T09:2
    contains "$(nvx-print --fragments --width 0 <<<"$output")" 'MAN OVERBOARD'
}

@test "NRM sets each of the three masks, keeps A, B, D and L, and a query reports them" {
    same "$(ask INNRM,1,2,00000050,00000010,C INNRM,2,1,0FFFFFFF,00000000 INNRM,3,3,00000001,,C \
        INNRM,3,2,00000000,00000000,R)" ""
    same "$(ask INCRQ,NRM | bare)" "NRM,1,1,03FFFFFF,02200EBF,R
NRM,1,2,00000050,0000081B,R
NRM,1,3,03FFFFFF,02200EBF,R
NRM,2,1,03FFFFFF,0000080B,R
NRM,2,2,03FFFFFF,02200EBF,R
NRM,2,3,03FFFFFF,02200EBF,R
NRM,3,1,03FFFFFF,02200EBF,R
NRM,3,2,03FFFFFF,02200EBF,R
NRM,3,3,00000001,02200EBF,R"
    same "$({ message GA01 IN && message HA01 OUT; } | nvx-filter --state s | jq -r .id)" GA01
}

@test "the mask of the INS port takes effect at once" {
    same "$({
        message HG01 BEFORE
        sentence INNRM,3,2,00000040,00000000,C
        for id in HA01 GA01 GE01 GE00; do message $id AFTER; done
    } | nvx-ins | ids)" "HG01 GA01 GE00"
}

@test "stored messages are replayed by NRM, and by a query through the INS mask" {
    { for id in GA01 GD02 HD03 GG04; do message $id "TEXT $id"; done &&
        message GD05 FIVE '{"khz": 490}'; } | nvx-store --state s add
    same "$(ask INNRM,0,2,03FFFFFF,00000008,C | ids)" "GD02 HD03"
    same "$(ask INNRM,0,,00000040,,R | ids)" "GA01 GD02 GG04 GD05"
    same "$(ask INCRQ,NRX | ids)" "GA01 GD02 HD03 GD05"
    same "$(ask INNRM,3,2,00000080,,C INCRQ,NRX | ids)" "HD03 GD05"
}

@test "the letters of a running station's nvx.conf overrule the saved mask" {
    for id in BA01 KA02; do message $id TEXT; done | nvx-store --state s add >records
    nvx-filter --state s --port ins --stations K --save
    fifo air
    printf '%s\n' '[receiver]' 'command = cat air' 'raw = s16' 'rate = 8000' \
        '[bridge]' 'port = absent' 'stations = B' >nvx.conf
    start nvx-receive --state s --config nvx.conf
    eventually sh -c 'nvx-filter --state s --port ins --show | grep "stations chosen *B$"'
    same "$(nvx-ins --state s records | ids)/$(ask INCRQ,NRX | ids)" BA01/BA01
    contains "$(ask INCRQ,NRM)" NRM,3,2,00000002,
    stop "$!" || true
    same "$(nvx-ins --state s records | ids)/$(ask INCRQ,NRX | ids)" KA02/KA02
}

@test "what is refused gets a NAK, and changes nothing" {
    ask INCRQ,NRM >before
    same "$(ask INNRM,4,2,00000001,00000001,C ECNRM,1,4,00000001,00000001,C INNRM,1,2,XYZ,00000001,C \
        INNRM,1,2 INCRQ,GGA INFSI,,005180,,,C | bare)" "NAK,IN,NRM,,11,BAD FUNCTION CODE
NAK,EC,NRM,,11,BAD FREQUENCY INDEX
NAK,IN,NRM,,11,BAD MASK
NAK,IN,NRM,,11,BAD MASK
NAK,IN,GGA,,4,
NAK,IN,FSI,,11,NOT A FREQUENCY OF THE SECOND RECEIVER"
    ask INCRQ,NRM | cmp - before
}

@test "bad checksums, overlong lines and foreign sentences change nothing" {
    ask INCRQ,NRM >before
    same "$({
        echo '$INNRM,1,2,00000050,0000081B,C*45'
        echo '$INNRM,1,2,00000050,0000081B,C'
        sentence "INNRM,1,2,00000050,0000081B,C,$(printf %047d 0)"
        sentence INGPQ,NRM
        sentence PXNRM,1,2,00000050,0000081B,C
        sentence INFSI,021820,021820,m,0,C
        sentence INCRQ,ALC
    } | nvx-ins --state s)" ""
    ask INCRQ,NRM | cmp - before
}

@test "FSI switches the second receiver" {
    same "$(ask INCRQ,FSI INFSI,,042095,,,C INCRQ,FSI | bare | xargs)" "FSI,,,,0,R FSI,,042095,,0,R"
    same "$(nvx-ins --state s --show | jq .second_khz)" 4209.5
}

@test "5.10 ZDA and RMC give the time and the position" {
    ask GPRMC,092100.00,A,5130.00,N,00145.00,W,10.0,045.0,140326,,,A,S
    same "$(nvx-ins --state s --show | jq -c '[.time[:15], .latitude, .longitude]')" \
        '["2026-03-14T09:2",51.5,-1.75]'
    {
        sentence GPZDA,120000,01,06,2031,,
        sentence GPRMC,092100,A,5130.00,N,00145.00,W,,,140326,,
        message GA01 'STAMPED BY A WRONG CLOCK'
    } >input
    same "$(nvx-ins input | nvx-ins --read | jq -r '.received[:10]')" 2031-06-01
}

@test "a state folder that fails stops no NRX" {
    touch s
    run -1 nvx-ins --state s <(message GD01 HELP && sentence INNRM,1,2,00000050,0000081B,C)
    contains "$output" ",GD01,2,"
    contains "$output" "NAK,IN,NRM,,3,MEMORY FAILURE"
}

@test "1,500 real messages come back from NRX unchanged" {
    need_shared
    nvx-frame "$SHARED/messages/europe.txt" >records
    nvx-ins records | nvx-ins --read | jq -c '{id, text}' >back
    [ "$(wc -l <back)" -gt 1400 ]
    jq -c '{id, text}' records | cmp - back
}

@test "GGA, GLL and GNS give the position, unless they say that there is no fix" {
    local case
    for case in 'GPGGA,120000,5130.00,N,00145.00,W,1,08,1.0,5,M,47,M,,:51.5 -1.75' \
        'GPGLL,5130.00,S,00145.00,E,120000,A,A:-51.5 1.75' 'IIGLL,5130.00,N,00145.00,E:51.5 1.75' \
        'GNGNS,120000,5130.00,N,00145.00,W,NA,08,1.0,5,47,,:51.5 -1.75' \
        'GPGGA,120000,5130.00,N,00145.00,W,0,00,,,,,,,:null null' \
        'GPGLL,5130.00,N,00145.00,W,120000,V,N:null null' \
        'GNGNS,120000,5130.00,N,00145.00,W,NN,00,,,,,:null null'; do
        rm -rf s
        sentence "${case%:*}" | nvx-ins --state s
        same "$(nvx-ins --state s --show | jq -r '"\(.latitude) \(.longitude)"')" "${case#*:}"
    done
}
