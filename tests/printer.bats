#!/usr/bin/env bats
# nvx-print on a printer: a pseudo-terminal, whose far end writes to the file "paper".
# shellcheck disable=SC2016
load helpers

setup() {
    isolate
    mkfifo pipe
}

teardown() {
    exec 4>&-
    for job in ${pid:-} ${socat:-} ${follower:-}; do
        kill "$job" 2>/dev/null || true
        kill -CONT "$job" 2>/dev/null || true
    done
}

plug_in() {
    : >socat.log
    socat -d -d -u PTY,link=lp,rawer OPEN:paper,creat,append 2>>socat.log 3>&- 4>&- &
    socat=$!
    eventually grep 'starting data transfer' socat.log
}

# Starts nvx-print, with its input on descriptor 4.
start() {
    nvx-print --state state --status "$@" <pipe >faults 2>errors 3>&- &
    pid=$!
    exec 4>pipe
}

finish() {
    exec 4>&-
    wait "$pid"
}

printed() {
    [ "$(grep -o '^[A-Z][A-Z][0-9][0-9] ' paper | tr -d '\n')" = "$1 " ]
}

queued() {
    [ "$(sqlite3 -cmd '.timeout 5000' state/nvx.db 'SELECT count(*) FROM print_queue')" = "$1" ]
}

fault_stands() {
    sqlite3 -cmd '.timeout 5000' state/nvx.db 'SELECT * FROM status' | grep '"part":"printer"' |
        grep -q '"fault":true'
}

# More than the kernel holds for a terminal.
long_message() {
    message "$1" "$(printf 'LINE %s\n' {1..9000})"
}

@test "8.4.1 basic requirements: the printer gets the same text, with carriage returns" {
    plug_in
    message GA42 'BUOY UNL*T' '{"received":"2026-03-14T09:21:07Z"}' >in
    nvx-print --device lp --baud 9600 in
    nvx-print in | sed 's/$/\r/' >expected
    eventually cmp paper expected
    [ ! -e xdg-state ]
}

@test "8.4.2 paper roll end alert and storage inhibition: the message prints again whole" {
    plug_in
    kill -STOP "$socat"
    start --device lp --timeout 0.2
    long_message GA41 >&4
    eventually fault_stands
    contains "$(<faults)" 'out of paper'
    # The pipe still flows, and a message that no filter would pass again is kept.
    long_message GA42 >&4
    message GA43 LAST >&4
    eventually queued 3

    kill -CONT "$socat"
    eventually grep LAST paper
    eventually queued 0
    finish
    run ! fault_stands
    same "$(jq -s last.fault faults)" false
    tr -d '\r' <paper | sed -n '/^\[broken off: prints again\]$/,/^NNNN$/p' | head -n 9008 >again
    same "$(sed -n 4p again | cut -c 1-4)" GA41
    same "$(grep '^LINE' again)" "$(printf 'LINE %s\n' {1..9000})"
}

@test "8.4.5 tests of technical characteristics: 200,000 characters print, in order" {
    plug_in
    jq -cn 'range(1; 26) | {id: "GA\(10 + .)", text: ("ABCDEFG " * 1000)}' | nvx-print --device lp
    eventually printed "$(echo GA{11..35})"
    eventually bash -c "[ \$(grep -o ABCDEFG paper | wc -l) = 25000 ]"
}

@test "while the printer is unplugged messages wait, and then 518 kHz goes first" {
    start --device lp
    eventually fault_stands
    { message UA01 A '{"khz":490}' && message GA02 B && message UA03 C '{"khz":490}' &&
        message GA04 D && message GA02 B '{"update":true}'; } >&4
    eventually queued 4
    plug_in
    eventually printed 'GA02 GA04 UA01 UA03'
    eventually queued 0

    kill "$socat"
    eventually fault_stands
    message GA05 E >&4
    wait "$socat" || true
    plug_in
    eventually printed 'GA02 GA04 UA01 UA03 GA05'
    finish
}

@test "SAR and distress print ahead of a backlog, and what is new ahead of the archive's copies" {
    { message GA01 A && message UA02 B '{"khz":490}'; } | nvx-store --state state add >/dev/null
    {
        nvx-store --state state list
        message UA03 C '{"khz":490}'
        message GA04 D
        message EG05 E '{"service":"safetynet","priority":"distress"}'
        message UD06 F '{"khz":490}'
        message GD07 G
    } | nvx-print --state state --queue
    touch paper
    nvx-print --state state --device paper </dev/null
    same "$(grep -x '[A-G]' paper | xargs)" "G E F D C A B"
}

@test "the queue outlives the program, even when it is killed in mid-message" {
    run -1 nvx-print --state state --device lp < <(long_message GA41)
    contains "$output" 'lp: No such file or directory'
    contains "$output" 'messages left in the queue: 1'
    plug_in
    kill -STOP "$socat"
    start --device lp --timeout 0.2
    eventually grep 'out of paper' faults
    kill -KILL "$pid"
    wait "$pid" || true

    touch sheet
    nvx-print --state state --device sheet </dev/null
    same "$(grep -c '^LINE' sheet)" 9000
    queued 0
    run ! fault_stands
}

@test "other programs add to the queue of the one that prints" {
    plug_in
    start --device lp
    message GA41 A >&4
    eventually printed GA41
    message GA42 B | nvx-print --state state --queue
    message GA43 C | nvx-print --state state --device lp
    eventually printed 'GA41 GA42 GA43'
    finish
}

@test "a spool command gets each message, and one that fails keeps it queued" {
    { message GA41 "\$(touch run)" && message GA42 B; } >in
    run -1 nvx-print --state state --command 'cat >/dev/null; exit 3' in
    contains "$output" 'exit status 3'
    fault_stands
    nvx-print --state state --command 'cat >>paper; echo job >>runs' </dev/null
    printed 'GA41 GA42'
    same "$(wc -l <runs)" 2
    [ ! -e run ]
}

@test "a printer gets only the characters of its set" {
    plug_in
    message GA41 $'МАЯК \e@' >in
    run -0 nvx-print --device lp in
    contains "$output" 'see --charset'
    eventually grep -F '**** *@' paper
    nvx-print --device lp --charset CP866 in
    eventually bash -c 'iconv -f CP866 -t UTF-8 paper | grep -F "МАЯК *@"'
    run -2 nvx-print --device lp --charset KLINGON in
}

@test "a message prints though the state folder cannot be used" {
    touch state paper
    run -1 nvx-print --state state --device paper < <(message GA41 A)
    printed GA41
}

@test "with no state folder, what could not be printed is counted" {
    run -1 nvx-print --device /dev/full < <(message GA41 A)
    contains "$output" 'messages not printed: 1'
}

@test "each selection of 5.6.9 is one pipe from the archive" {
    export NVX_STATE=$PWD/state
    { message GA41 'BUOY UNLIT' && message KB42 'GALE 8' && message UA43 WRECK '{"khz":490}'; } |
        nvx-store add >/dev/null
    key=$(nvx-store list --stations K | jq .key)
    for case in ':GA41 KB42 UA43' '--khz 518 --stations GK --subjects AD:GA41' '--words GALE:KB42' \
        "--key $key:KB42"; do
        : >paper
        read -ra selection <<<"${case%:*}"
        nvx-store list "${selection[@]}" | nvx-print --queue
        nvx-print --device paper </dev/null
        printed "${case#*:}"
    done

    nvx-store follow --all >pipe 3>&- &
    follower=$!
    nvx-print --device paper <pipe 3>&- &
    pid=$!
    message GD44 'MAN OVERBOARD' | nvx-store add >/dev/null
    eventually grep GD44 paper
}

@test "a USB printer that is off line, in error or fails a transfer has not printed the page" {
    unit printer
}

@test "two programs that print on one line under two names do not mix their pages" {
    plug_in
    ln -s lp other
    message GA41 "$(printf 'ONE %s\n' {1..3000})" >one
    message GA42 "$(printf 'TWO %s\n' {1..3000})" >two
    nvx-print --device lp one 3>&- &
    pid=$!
    nvx-print --device other two
    wait "$pid"
    eventually bash -c '[ "$(grep -c NNNN paper)" = 2 ]'
    same "$(grep -oE '^(ONE|TWO)' paper | uniq -c | sort | xargs)" "3000 ONE 3000 TWO"
}

@test "a file that is replaced gets the next message" {
    touch paper
    start --device paper
    message GA41 A >&4
    eventually printed GA41
    mv paper old
    touch paper
    message GA42 B >&4
    eventually printed GA42
    finish
}
