#!/usr/bin/env bats
# The files in data/ are what the real decoders' parsers wrote for invented packets.
# shellcheck disable=SC2030,SC2031  # each test sets its own "served"
load helpers
load ship

setup() {
    isolate
    satdump=$ROOT/tests/data/egc-satdump.json
    stdcdec=$ROOT/tests/data/egc-stdcdec.json
}

teardown() {
    stop_served
}

# half 1|2 NUMBER PACKET MORE TEXT [CODE [ADDRESS [PRIORITY [HOURS]]]]: as stdcdec writes it. TEXT
# is inside a JSON string, and CODE and ADDRESS are in hex.
half() {
    printf '{"packetDescriptor":%d,"packetVars":{"messageId":"%d","packetNo":"%d",' \
        $((176 + $1)) "$2" "$3"
    printf '"continuation":"%d","messageType":"%d","addressHex":"%s0000","priority":"%d"},' \
        "$4" "0x${6:-31}" "${7-01}" "${8:-1}"
    printf '"payload":{"data":"%s","presentation":0},"timestamp":%d000000000}' \
        "$5" $((1773446400 + ${9:-0} * 3600))
}

# call NUMBER TEXT [CODE [ADDRESS [PRIORITY [HOURS]]]]: a whole message.
call() {
    half 1 "$1" 1 0 "${@:2}"
    half 2 "$1" 1 0 '' "${@:3}"
}

# halves HOURS N...: those of a message of four.
halves() {
    local words=('ONE ' 'TWO ' 'SIX ' 'TEN.') n
    for n in "${@:2}"; do
        half $((n % 2 + 1)) 7 $((n / 2 + 1)) $((n < 2)) "${words[n]}" 31 01 1 "$1"
    done
}

# listen OPTION...: starts nvx-egc on a free UDP port, to which fd 7 then leads.
listen() {
    serve nvx-egc --udp 0 "$@"
    eventually grep -q listening errors
    exec 7>"/dev/udp/127.0.0.1/$(grep -o '[0-9]*$' errors)"
}

# send COMMAND...: its output as one datagram.
send() {
    "$@" >datagram
    cat datagram >&7
}

@test "random calls are joined and mended, and NAVAREAs and boxes are measured" {
    unit egc
}

@test "both decoders' real output gives the same messages" {
    nvx-egc "$satdump" >one
    nvx-egc "$stdcdec" >other
    same "$(field '"\(.id):\(.group):\(.address):\(.priority):\(.subject)"' <one)" \
        "EGC-901:navarea:01:safety:null EGC-902:distress:56N034W035:distress:D \
EGC-904:warnings:12S124E15010:safety:null EGC-903:coastal:01CA:safety:A"
    same "$(head -1 one | jq -r .text)" "NAVAREA I 901/26
TEST BANK. (1) BUOY ADRIFT 55-10.0N 002-30.0E

(2) FEE \$5. WIDE BERTH REQUESTED."
    same "$(tail -1 one | jq -c '[.text, .missing, .packets, .cer]')" \
        '["COASTAL WARNING ________________IGHT UNLIT UNTIL FURTHER NOTICE.",[1],2,25]'
    # stdcdec does not decode a single header.
    same "$(jq -c 'del(.received)' other)" "$(jq -c 'select(.id != "EGC-904") | del(.received)' one)"
}

@test "objects are read however they are laid out, saved or cut" {
    # Sorted, for a message with a gap leaves sooner if the input keeps it waiting.
    nvx-egc "$satdump" | sort >expected
    jq . "$satdump" | sed 's/$/\r/' | iconv -t UTF-16 | nvx-egc | sort | cmp - expected
    jq -c . "$satdump" | nvx-egc | sort | cmp - expected
    dribble 7 <"$satdump" | nvx-egc | sort | cmp - expected
}

@test "SatDump's joined messages are taken when they come alone" {
    same "$(jq 'select(.pkt_name)' "$satdump" | nvx-egc | field '"\(.id):\(.packets)"')" \
        "EGC-901:null EGC-902:null EGC-903:null"
    same "$(jq 'select(.pkt_name)' "$satdump" | nvx-egc | nvx-print | grep -c 'not marked')" 3
    nvx-egc "$satdump" >records
    nvx-print records >page
    run -1 grep 'not marked' page
}

@test "SatDump's joined message passes too if some of its packets were missed" {
    jq -c 'select(.message_sequence_number == 901)' "$satdump" >whole
    sed 1d whole | nvx-egc >out
    same "$(field .missing <out | tr -d ' ')" '[1]null'
    same "$(jq -rs last.text out | head -1)" 'NAVAREA I 901/26'
}

@test "a bad object is reported once with its line, and the next is found" {
    {
        call 1 FIRST
        printf '\nnonsense {"a":1}\n{"packetDescriptor":177,"payload":{"data":"CUT'
        call 2 SECOND
        printf '\n%s\n{"packetVars":' "$(half 1 3 0 0 'PACKET 0')"
        call 4 FOURTH
    } >log
    run -1 --separate-stderr nvx-egc log absent
    same "$(field .text <<<"$output")" "FIRST SECOND FOURTH"
    # shellcheck disable=SC2154
    same "$(cut -d: -f3 <<<"$stderr" | paste -sd,)" \
        " line 2, line 3, line 4, line 5, No such file or directory"
}

@test "packets join in any order, twice over and among those of other messages" {
    same "$({ halves 0 2 0 0 && call 8 OTHER && halves 0 3 1 3; } | nvx-egc | field .text)" \
        "OTHER ONE TWO SIX TEN."
}

@test "a slow reader makes no packet late" {
    { halves 0 1 2 3 && for n in {10..500}; do call "$n" FILLER; done && halves 0 0; } >log
    same "$(nvx-egc log | { sleep 2.2 && grep '"EGC-7"'; } | field .text)" "ONE TWO SIX TEN."
}

@test "what is missing shows as underscores, and the message passes whatever its error rate" {
    same "$(halves 0 3 | nvx-egc | nvx-filter | jq -c '[.text, .missing, .end, .cer]')" \
        '["________________________TEN.",[1,2],"nnnn",86]'
    same "$(halves 0 0 1 | nvx-egc | jq -c '[.text, .missing, .end]')" \
        '["ONE TWO ________",[2],"lost"]'
}

@test "a byte of the wrong parity is a bad character, which a repeat mends" {
    jq -c 'select(.message_sequence_number == 904)' "$satdump" >good
    jq -c '.data[1] += 2' good | cat - good good | nvx-egc >out
    same "$(field .text <out)" "G_LE IN THE BOX. GALE IN THE BOX."
}

@test "repeats fill gaps, also across restarts, and a clean message never passes twice" {
    same "$(halves 0 0 1 3 | nvx-egc --state s | field .text)" "ONE TWO ________TEN."
    halves 1 0 3 | prints '' nvx-egc --state s
    same "$(halves 2 2 | nvx-egc --state s | field .text)" "ONE TWO SIX TEN."
    { halves 3 0 1 2 3 && halves 200 0 2; } | prints '' nvx-egc --state s
    same "$(call 7 'ANOTHER TEXT' | nvx-egc --state s | field .text)" "ANOTHER TEXT"
    halves 4 0 1 2 3 | prints '' nvx-egc --state s
}

@test "a warning that is repeated for weeks prints once, and stays in the archive" {
    for hours in 0 12 70 82 140; do call 5 'WRECK' 31 01 1 "$hours"; done | nvx-egc >out
    same "$(field .update <out)" "null true true"
    same "$(nvx-print out | grep -c WRECK)" 1
    tail -1 out | nvx-store --state s add
    same "$(nvx-store --state s list | field .text)" WRECK
}

@test "a message that its reader never took passes again" {
    mkfifo pipe
    exec 8<>pipe
    call 5 WRECK >log
    nvx-egc --state s log >pipe 3>&- 8>&- &
    served=$!
    eventually read -t 0 -u 8
    stop_served
    same "$(nvx-egc --state s log | field .text)" WRECK
}

areas() {
    call 1 CIRCLE 24 38228023 # 56N034W035
    call 2 BOX 34 8cb40f0a    # 12S180E15010, over the date line
    call 3 NAVAREA-1 31 01
    call 4 NAVAREA-14 31 0e
    call 5 COAST-1C 13 014341
    call 6 ALL 00 ''
    call 7 DOUBT 24 5f228023
    call 8 DOUBT 31 63
    call 9 DOUBT 99 ''
}

@test "areas are chosen by the ship's position; with none, or in doubt, a message passes" {
    areas >log
    same "$(nvx-egc log | wc -l)" 9
    same "$(nvx-egc --position '56-20N 034-30W' log | field .text)" \
        "CIRCLE NAVAREA-1 COAST-1C ALL DOUBT DOUBT DOUBT"
    same "$(nvx-egc --position 57,-34 --navareas xiv log | field .text)" \
        "NAVAREA-1 NAVAREA-14 COAST-1C ALL DOUBT DOUBT DOUBT"
    same "$(nvx-egc --position=-5,-175 log | field .text)" "BOX NAVAREA-14 ALL DOUBT DOUBT DOUBT"
    same "$(nvx-egc log | field .address_in_doubt)" "null null null null null null true true true"
    contains "$(nvx-egc --why --position 0,0 log 2>&1)" \
        "dropped EGC-1 (warnings 56N034W035): the ship is outside its area"
}

@test "a message that was for another area passes when the ship gets there" {
    call 1 CIRCLE 24 38228023 >log
    prints '' nvx-egc --state s --position 50,-34 log
    same "$(nvx-egc --state s --position 56,-34 log | field .text)" CIRCLE
}

@test "services can be excluded, but not warnings and SAR for the ship's area" {
    {
        call 1 CHARTS 73 000000 0
        call 2 FLEET 02 0000 0
        call 3 URGENT 73 000000 2
        call 4 NAVAREA 31 01 0
        call 5 SAR 44 38228023
        call 6 WARNING-C 13 014341
        call 7 FORECAST-C 13 014345
        call 8 WARNING-K 13 014b41
        call 9 SAR-K 13 014b44
    } >log
    same "$(nvx-egc log | field .id | tr -dc 0-9)" 13456789
    same "$(nvx-egc --services all log | wc -l)" 9
    run -0 --separate-stderr nvx-egc --position 56,-34 --services sar --navareas none \
        --coastal c --subjects '' log
    same "$(field .text <<<"$output")" "URGENT NAVAREA SAR WARNING-C SAR-K"
    contains "$stderr" "subjects ABDL cannot be excluded"
    contains "$stderr" "general,distress,warnings,navarea,coastal cannot be excluded"
}

@test "a running receiver takes up a saved position and choices" {
    listen --state s --why
    nvx-egc --state s --save --position '58N 20E' --navareas 14
    areas >log
    send cat log
    eventually has_lines 7 out
    same "$(field .id <out | tr -dc 0-9)" 3456789
    same "$(nvx-egc --state s --show | sed -n '1p;3p')" "position  58-00.00N 020-00.00E
navareas  XIV, beside the ship's own: I"
    contains "$(nvx-egc --state s --reset --show)" "navareas  none"
}

@test "an old position widens the areas, and after 12 hours turns nothing away" {
    nvx-egc --state s --save --position 54,-34
    call 1 NEAR 24 38228023 | prints '' nvx-egc --state s
    aged 3
    { call 1 NEAR 24 38228023 && call 2 FAR 31 0e; } >log
    same "$(nvx-egc --state s log | field .text)" NEAR
    aged 13
    same "$(nvx-egc --state s log | field .text)" FAR
}

@test "the ship has one position, whichever program saved it last" {
    call 1 CIRCLE 24 38228023 >log
    nvx-egc --state s --save --position 56,-34
    nvx-filter --state s --save --position 10,-34
    prints '' nvx-egc --state s log
    nvx-egc --state s --save --position 56,-34
    contains "$(nvx-filter --state s --range 100 --show)" "from 56-00.00N"
    nvx-filter --state s --save --position 10,-34
    aged 14
    sqlite3 s/nvx.db "UPDATE settings SET value = json_set(value, '$.utc', unixepoch() - 13 * 3600)
        WHERE name = 'place.position'"
    contains "$(nvx-egc --state s --show)" "10-00.00N 034-00.00W, 13.0 h ago, too old"
    same "$(nvx-egc --state s log | field .text)" CIRCLE
}

# turned_away: sends a new call to a circle round 56N 34W, and tells whether any was dropped.
turned_away() {
    send call $((++number)) CIRCLE 24 38228023
    grep -q 'outside its area' errors
}

@test "a position from NMEA takes the place of a typed one, and serves the other programs" {
    socat pty,raw,echo=0,link=gps pty,raw,echo=0,link=plotter 3>&- &
    local cable=$!
    eventually test -e gps -a -e plotter
    listen --why --state s --position 56,-34 --port "$PWD/plotter"
    number=0
    fix() {
        # shellcheck disable=SC2016
        printf '$GPRMC,120000,A,1000.0,N,03400.0,W,0,0,140326,,*08\r\n' >gps
        turned_away
    }
    run eventually fix
    kill "$cable"
    same "$status" 0
    contains "$(nvx-egc --state s --show)" "10-00.00N 034-00.00W"
}

@test "a silent decoder is a loss of synchronisation, until it speaks" {
    listen --state s --silence 0.3
    eventually has_lines 1 out
    same "$(jq -c '[.type, .part, .name, .fault, .detail]' out)" \
        '["status","receiver","SafetyNET",true,"loss of synchronisation: the decoder is silent"]'
    contains "$(nvx-alert out)" ALF
    send printf '{"descriptor":{"type":7}}'
    eventually has_lines 2 out
    same "$(sed -n 2p out | jq .fault)" false
}

@test "a carrier that has no group calls is a fault" {
    for log in "$satdump" "$stdcdec"; do
        jq -c . "$log" | head -1 >bulletin
        same "$(nvx-egc --status bulletin | jq .fault)" false
        sed -E 's/(channel_?[tT]ype":"?)1/\12/' bulletin | nvx-egc >out
        contains "$(jq -r 'select(.fault) | .detail' out)" "wrongly tuned"
    done
}

@test "on an open pipe a message leaves at once, one with a gap soon, and the rest at a stop" {
    serve nvx-egc
    { half 1 1 1 1 BEGUN && half 2 2 1 0 ENDED && call 3 WHOLE; } >&5
    eventually has_lines 2 out
    kill "$served"
    wait "$served"
    same "$(field .text <out)" "WHOLE ________ENDED BEGUN________"
}

@test "a bad datagram is reported, and a port in use is an error" {
    listen
    send printf '{"descriptor":'
    send call 1 WHOLE
    eventually has_lines 1 out
    contains "$(cat errors)" "datagram 1: broken JSON"
    run -1 nvx-egc --udp "$(head -1 errors | grep -o '[0-9]*$')"
    contains "$output" "Address already in use"
}

@test "a distress call is stored, printed at 40 columns, alerted whatever is off, and sent on" {
    call 2 'MAYDAY RELAY. YACHT EXAMPLE IS SINKING AND NEEDS IMMEDIATE HELP.' 00 '' 3 |
        nvx-egc | nvx-merge | nvx-filter >out
    nvx-store --state s add <out
    same "$(nvx-store --state s list | field .id)" EGC-2
    same "$(nvx-print out | tail -7 | tr '\n' '|')" \
        "MAYDAY RELAY. YACHT EXAMPLE IS SINKING|AND NEEDS IMMEDIATE HELP.||||||"
    nvx-alert --state s --warnings none out >sentences
    contains "$(nvx-alert --state s --list)" EGC-2
    same "$(nvx-ins out | nvx-ins --read | field .text)" "$(field .text <out)"
}

@test "wrong usage names its cause" {
    for words in '--position 91,0' '--navareas 22' '--services fish' '--coastal 3' '--udp x' \
        '--port -' --save '--udp 0 file'; do
        # shellcheck disable=SC2086
        run -2 nvx-egc $words
        contains "$output" "${words%% *}"
    done
}

@test "the longitude of an address is not doubled" {
    { call 1 CIRCLE 14 02540078 3 && call 2 BOX 34 02280505 3; } >log
    same "$(nvx-egc --position '02-00N 084-00E' log | field .text)" CIRCLE
    same "$(nvx-egc --position '04-00N 042-00E' log | field .text)" BOX
    run -0 nvx-egc --position '02-00N 168-00E' log
    same "$output" ""
}
