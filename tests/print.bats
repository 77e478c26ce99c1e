#!/usr/bin/env bats
load helpers

setup() {
    isolate
}

# The text alone, with / for line ends.
body() {
    message GA42 "$1" | nvx-print --bare "${@:2}" | sed '1d;/^NNNN$/,$d' | paste -sd /
}

@test "8.4.1 basic requirements: identity, frequency, time and error rate head 32 columns of text" {
    message GA42 'NORTH BANK BUOY UNL*T. MARINERS ARE TO KEEP CLEAR' \
        '{"khz":4209.5,"received":"2026-03-14T09:21:07Z"}' | nvx-print >out
    cmp out - <<'END'
GA42  4209.5 kHz  CER 3%
2026-03-14 09:21 UTC
Probably from Guangzhou
Navigational warning
NORTH BANK BUOY UNL*T. MARINERS
ARE TO KEEP CLEAR
NNNN


END
}

@test "8.4.3 automatic line feed indication and paper feed: only a divided word is marked" {
    same "$(body 'ONE TWO THREE FOUR' --width 9)" 'ONE TWO/THREE/FOUR'
    same "$(body 'A 123456789 B' --width 9)" 'A/123456789/B'
    same "$(body 'A 12345678901234567 B' --width 9)" 'A/12345678~/901234567/B'
    same "$(body $'A\n\n  B' --width 9)" 'A//  B'
    same "$(message GA42 A | nvx-print | tail -c 7 | tr '\n' /)" 'NNNN///'
}

@test "8.4.4 mutilated character indication: a star is kept, and replaces a control character" {
    same "$(body $'UNL*T \e[2J\a\xc2\x9bX')" 'UNL*T *[2J**X'
    message GA42 A '{"end":"\u001b[2J"}' | nvx-print | grep -F '[cut short: *[2J]'
}

@test "columns are counted, not bytes, in any locale" {
    export LC_ALL=C
    same "$(body 'ВСЕМ СУДАМ МАЯК' --width 10)" 'ВСЕМ СУДАМ/МАЯК'
    same "$(body '上海海岸电台 A' --width 9)" '上海海岸/电台 A'
}

@test "no line is too long and no character is lost, at any width" {
    unit wrap
}

@test "a message that was cut short says so, and has no NNNN" {
    run -0 nvx-print < <(message GA42 'BUOY UN' '{"end":"lost"}')
    same "${lines[-1]}" '[cut short: signal lost]'
    same "$(message GA42 'BUOY UN' '{"end":"eof"}' | nvx-print --bare)" $'ZCZC GA42\nBUOY UN'
}

@test "SafetyNET prints with its own marks at 40 columns, and five line feeds" {
    text='AAAAAAAAA BBBB_BBBB CCCCCCCCC DDDDDDDDDD E'
    message 1234 "$text" '{"service":"safetynet","priority":"distress"}' >in
    contains "$(nvx-print in | tr '\n' /)" "DISTRESS/${text% E}/E"
    same "$(nvx-print in | tail -c 8 | tr '\n' /)" '/E//////'
    contains "$(nvx-print --width 20 in)" $'BBBB_BBBB\nCCC'
}

@test "the words of a record are read in either case" {
    message egc-1 'S_NKING' '{"service":"SafetyNET","priority":"DISTRESS","end":"NNNN"}' | nvx-print >out
    same "$(sed -n '1p;3,$p' out)" $'EGC-1  CER 15%\nSafetyNET\nPriority: DISTRESS\nS_NKING'
}

@test "updates and other records do not print, and fragments only on request" {
    message GA42 TEXT '{"update":true}' >in
    printf '%s\n' '{"type":"status"}' '{"type":"fragment","text":"STRAY","reason":"no-header"}' >>in
    prints '' nvx-print in
    same "$(nvx-print --fragments in)" $'Fragment  CER 0%\nNo header\nSTRAY'
}

@test "characters that were not framed print nothing, and the missing program is named once" {
    run -0 nvx-print <<<$'{"type":"chars","text":"A"}\n{"type":"chars","text":"B"}'
    same "${#lines[@]}" 1
    contains "$output" nvx-frame
}

@test "a bad record, a full disk and a bad width are each named" {
    { echo 'ZCZC GA41' && message GA42 TEXT; } >in
    run -1 nvx-print in
    contains "$output" 'in: line 1: not a JSON record'
    contains "$output" 'GA42'
    run -1 bash -c 'tail -n 1 in | nvx-print >/dev/full'
    contains "$output" 'No space left on device'
    run -2 nvx-print --width 2 in
    contains "$output" '--width takes'
}
