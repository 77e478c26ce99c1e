#!/usr/bin/env bats
load helpers

setup() {
    isolate
}

teardown() {
    [ -z "${pid:-}" ] || kill "$pid" 2>/dev/null || true
}

# Each record in short: its identity or reason, its text with / for line ends, and its end.
brief() {
    sed -E 's/.*"(id|reason)":"([^"]*)".*"text":"([^"]*)".*"end":"([^"]*)".*/\2[\3]\4/; s|\\n|/|g' |
        paste -sd ' '
}

# frames TEXT EXPECTED
frames() {
    same "$(printf '%b' "$1" | nvx-frame --fragments | brief)" "$2"
}

# chars SECOND TEXT [FIELDS]: a line of the character stream.
chars() {
    printf '{"type":"chars","time":"2026-03-14T09:21:%sZ","khz":490,"text":"%s"%s}\n' \
        "$1" "$2" "${3:+,$3}"
}

repeated() {
    printf "%$2s" '' | tr ' ' "$1"
}

@test "a message becomes a record with its error rate" {
    chars 07 'ZCZC GA42\nNORTH BANK BUOY UNL*T.\nNNNN\n' '"snr_db":4.2' >in
    same "$(nvx-frame in)" '{"type":"message","id":"GA42","station":"G","subject":"A","serial":42,'\
'"khz":490,"received":"2026-03-14T09:21:07Z","text":"NORTH BANK BUOY UNL*T.","chars":22,'\
'"errors":1,"cer":5,"end":"nnnn","worst_s":0.14,"snr_db":4.2}'
}

@test "a damaged ZCZC, space or line end still opens the message" {
    for header in 'ZCZCGA42\n' 'ZCZC  GA42\n' 'ZCZC*GA42\n' 'ZCZCXGA42\n' 'Z*ZC GA42\n' \
        '*C*C*GA42*\n' '***C GA42\n' 'ZCXC GA42\n' 'CZC GA42\n' 'ZZC GA42\n' '+:+: GA42\n' \
        'ZCZC GA42 ' 'ZCZC GA42**' 'CZCZC GA42\n\n' '0ZCZC GA42\n' 'ZCZCZC GA42\n' \
        'ZCZC ZCZC GA42\n' '**ZC*C GA42\n' 'ZCXZC GA42\n' 'ZC ZC GA42\n' 'ZCZCC GA42\n' \
        'ZCZ*C GA42\n' 'ZCZGA42\n' 'CZCGA42\n' 'ZC GA42\n' 'ZXZC GA42 ' 'ZCZC\nGA42\n' \
        'ZCZC \nGA42\n' 'ЗЦЗЦ ГА42\n'; do
        same "$header $(printf '%b' "${header}TEXT\nNNNN\n" | nvx-frame | brief)" \
            "$header GA42[TEXT]nnnn"
    done
}

@test "a header in doubt ends the message before it, and its text is a fragment" {
    for header in 'ZCZC G*42' 'ZCZC GARW' 'ZCZC GA4' 'ZCZC GA421' 'ZCZC' 'ZC*C ****' \
        '*C*C *A42' '+:+: --65' 'ZZC EAIP' 'ZCZC*G*4**' 'ZXZX GA42' 'Z*XC GA42' 'ZCZC XGA42'; do
        frames "ZCZC GA41\nONE\n$header\nTWO\nNNNN\n" \
            "GA41[ONE]header header-in-doubt[$header/TWO]nnnn"
    done
    frames 'ZCZC GA41\nONE**ZC*C G*42**TWO\nNNNN' \
        'GA41[ONE**]header header-in-doubt[ZC*C G*42**TWO]nnnn'
}

@test "each of B1B2B3B4 must be sure, and nothing else need be" {
    same "$(chars 00 'ZCZC GA42\nA\nNNNN' '"sure":"1111144441111111"' | nvx-frame | brief)" \
        'GA42[A]nnnn'
    same "$(chars 00 'ZCZC GA42\nA\nNNNN' '"sure":"9999999939999999"' | nvx-frame --fragments |
        brief)" 'header-in-doubt[ZCZC GA42/A]nnnn'
}

@test "text that only resembles a header or an end is text" {
    for line in 'CANCEL GA41' '****** GA41' 'CALL ZCEC CH16' '*C*C******** 5 TO 7' 'NNE' 'NN*' \
        'RUNN*NG' 'AIZCZCAHWAHX' 'THE ZCZC GROUP OF LETTERS' 'DEPTH NNNN METRES' \
        'ZONE GA41' 'SEE ZC GA41' 'N N N N' 'ZCZXGA41X'; do
        frames "ZCZC GA42\nONE\n$line\nTWO\nNNNN\n" "GA42[ONE/$line/TWO]nnnn"
    done
}

@test "a damaged NNNN ends the message" {
    for end in '\nNNN\n' '\nNN*N\n' '\n*NNN\n' '\n,,,,\n' ' NNNN\n' '\nNNNNNN\n' '\nНННН\n' \
        '\n NNN\n' '\n  NNNN '; do
        same "$(printf '%b' "ZCZC GA42\nTEXT${end}DE XYZ\n" | nvx-frame | brief)" 'GA42[TEXT]nnnn'
    done
    for end in ' NNNN.' '\nN N N N' '\nNN NN' ',,,,'; do
        frames "ZCZC GA41\nFORCE 5$end\nZCZC GA42\nTWO\nNNNN" 'GA41[FORCE 5]nnnn GA42[TWO]nnnn'
    done
    frames 'ZCZC GA42\nSTATIONNNNN\n' 'GA42[STATION]nnnn'
    frames 'ZCZC GA42\nTEXT**NNNN***' 'GA42[TEXT**]nnnn'
    frames 'ZCZC GA41\nONE\nNMNN\nZCZC GA42\nTWO*N**N**ZCZC GA43\nA\nNNN' \
        'GA41[ONE]nnnn GA42[TWO*]nnnn GA43[A]nnnn'
}

@test "two letters of NNNN are enough only if the station has finished" {
    same "$(chars 00 'ZCZC GA42\nWIND\nNN**' '"end":"phasing"' | nvx-frame | brief)" 'GA42[WIND]nnnn'
    same "$(chars 00 'ZCZC GA42\nWIND\nNN**' '"end":"lost"' | nvx-frame | brief)" \
        'GA42[WIND/NN**]lost'
}

@test "a message without NNNN says what ended it" {
    frames 'ZCZC GA41\nONE\nZCZC GA42\nTW' 'GA41[ONE]header GA42[TW]eof'
    for end in phasing emission; do
        same "$({ chars 00 'ZCZC GA42\nONE' "\"end\":\"$end\"" && chars 08 'TWO\nNNNN'; } |
            nvx-frame --fragments | brief)" "GA42[ONE]$end no-header[TWO]nnnn"
    done
    printf 'ZCZC GA41\nONE' >a
    printf 'TWO\nNNNN\n' >b
    same "$(nvx-frame a b | brief)" 'GA41[ONE]eof'
}

@test "a short loss of signal is counted as errors, and a long one ends the message" {
    chars 00 'ZCZC GA42\nONE' '"seconds":2,"end":"lost"' >first
    same "$({ cat first && chars 02.700 'TWO\nNNNN'; } | nvx-frame | brief)" 'GA42[ONE*****TWO]nnnn'
    same "$({ cat first && chars 10 'TWO\nNNNN'; } | nvx-frame --fragments | brief)" \
        'GA42[ONE]lost no-header[TWO]nnnn'
    echo '{"type":"status","time":"2026-03-14T09:21:13Z"}' >>first
    same "$(nvx-frame --status first | jq -r .type | paste -sd ' ')" 'message status'
}

@test "worst_s is the longest stretch above 33 %" {
    clean=$(repeated A 200)
    for case in ":0" "$(repeated '*' 40):5.6" "*AA*AA*AA*:1.4" "*AAAAA*:0.14"; do
        same "$(printf 'ZCZC GA42\n%s\nNNNN' "$clean${case%:*}$clean" | nvx-frame | jq .worst_s)" \
            "${case#*:}"
    done
}

@test "32,000 characters are one message; more are cut, and none is lost" {
    same "$(printf 'ZCZC GA42\n%s\nNNNN' "$(repeated A 32000)" | nvx-frame | jq -c '[.chars,.end]')" \
        '[32000,"nnnn"]'
    for more in 1 9000; do
        printf 'ZCZC GA42\n%s\nNNNN' "$(repeated A $((32000 + more)))" >in
        run -0 --separate-stderr nvx-frame --fragments in
        same "$(jq -sc 'map(.id // .reason, .chars, .end)' <<<"$output")" \
            "[\"GA42\",32000,\"limit\",\"overflow\",$more,\"nnnn\"]"
        # shellcheck disable=SC2154
        contains "$stderr" "GA42 is cut at 32000 characters"
    done
}

@test "logs are read as people save them, however they arrive" {
    printf 'zczc ga42\nbuoy unl_t ~ маяк\n\ntwo\nnnnn\n' >lf
    { printf '\xef\xbb\xbf' && sed 's/$/\r/' lf; } >bom
    sed 's/$/\r\r/' lf >teleprinter
    tr '\n' '\r' <lf >cr
    iconv -f UTF-8 -t UTF-16 lf >wide
    for file in lf bom teleprinter cr wide; do
        for size in 1 3 511; do
            same "$(dribble $size <$file | nvx-frame | brief)" 'GA42[BUOY UNL*T * МАЯК//TWO]nnnn'
        done
    done
    frames 'ZCZC GA42\nA\0B\033C\xffD\tE\n{1}\nNNNN' 'GA42[ABC*D E/{1}]nnnn'
    same "$(nvx-frame --khz 4209,5 lf | jq .khz)" 4209.5
}

@test "a message leaves at its NNNN while the pipe stays open" {
    mkfifo pipe
    nvx-frame <pipe >out 3>&- &
    pid=$!
    exec 4>pipe
    printf 'ZCZC GA42\nTEXT\nNNNN' >&4
    eventually grep GA42 out
    exec 4>&-
    wait "$pid"
}

@test "--unframed keeps text that had no header, but not under a header in doubt" {
    printf 'GALE WARNING FOR THE BANKS\nNNNN\nDE XYZ\nZCZC G*42\nBUOY ADRIFT OFF THE CAPE\nNNNN\n' >in
    same "$(nvx-frame --unframed --khz 8416.5 in | jq -c '[.type, .service, .khz, .text]')" \
        '["message","unframed",8416.5,"GALE WARNING FOR THE BANKS"]'
    same "$({ chars 00 'ZCZC G*42\nBUOY' '"end":"lost"' && chars 30 'ADRIFT OFF THE CAPE\nNNNN'; } |
        nvx-frame --unframed)" ''
    printf '**** GA42\nBUOY ADRIFT OFF THE CAPE\nNNNN' | prints '' nvx-frame --unframed
}

@test "other records pass, and status records on request" {
    printf '%s\n' '{"type":"dsc","format":116}' '{"type":"later","a":[1]}' >others
    { cat others && echo '{"type":"status","fault":true}'; } >in
    nvx-frame in | cmp - others
    nvx-frame --status in | cmp - in
}

@test "a bad record is named by its line, and the rest go on" {
    { chars 00 'ZCZC GA42\n' && echo '{"type":' && chars 02 AB '"sure":"1"' && chars 03 'C\nNNNN'; } >in
    run -1 nvx-frame missing in
    contains "$output" 'missing: No such file'
    contains "$output" 'in: line 2: not a JSON record'
    contains "$output" 'in: line 3: "sure" is not a digit for each character'
    contains "$output" '"text":"C"'
    run -1 nvx-frame <<<'{"type":"bits","soft":"7f"}'
    contains "$output" 'put nvx-fec before nvx-frame'
}

@test "empty input, a full disk and a closed pipe end cleanly" {
    run -0 nvx-frame /dev/null
    same "$output" ''
    yes $'ZCZC GA42\nTEXT\nNNNN' | head -n 9000 >in
    run -1 bash -c 'nvx-frame in >/dev/full'
    contains "$output" 'No space left on device'
    run -0 bash -c 'set -o pipefail; nvx-frame in | head -c 1'
    same "$output" '{'
}

@test "no text is lost or given to another identity, whatever the damage" {
    unit framer
}

@test "the logs of real receivers give all their messages" {
    need_shared
    same "$(nvx-frame "$SHARED/messages/europe.txt" | wc -l)" 1500
    same "$(nvx-frame "$SHARED/messages/baltic-receiver.log" | wc -l)" 58
    same "$(nvx-frame "$SHARED/messages/us-modem.log" | wc -l)" 15
}
