#!/usr/bin/env bats
# nvx-view in a real terminal. Titles give the clause of CCS I-01.
load helpers
load view

setup() {
    isolate
    export NVX_STATE=$PWD/state
}

teardown() {
    close_view
}

three_messages() {
    {
        message GA01 'BUOY UNLIT' '{"received":"2026-03-14T09:00:00Z"}'
        message EB02 'GALE EXPECTED' '{"received":"2026-03-14T10:00:00Z"}'
        message GE03 'FOG PATCHES' '{"received":"2026-03-14T11:00:00Z","khz":490}'
    } | nvx-store add >/dev/null
}

# passes PORT ID [JSON]
passes() {
    [ -n "$(message "$2" "TEXT $RANDOM $RANDOM" "${3:-}" | nvx-filter --port "$1")" ]
}

# By tmux itself, so that a slow machine makes no pause in it. Its process is $!.
start_typing() {
    yes 'send-keys -t view a ; run-shell -d 0.1' | head -n 600 >typing
    tmux -S tmux.socket source-file typing 3>&- &
}

view_process() {
    pgrep -P "$(term display-message -p -t view '#{pane_pid}')"
}

is_watching() {
    local inode
    inode=$(stat -c %i state/watch.lock) && grep -q "OFDLCK.*:$inode " /proc/locks
}

coloured() {
    term capture-pane -pe -t view | grep -q "$1"
}

fails() {
    ! "$@"
}

@test "5.3.9, 5.6.1 (1): the chosen stations and subjects are shown for each receiver" {
    nvx-filter --port store --khz 490 --stations EG --subjects E --save
    open_view 80 24 --page masks
    shows '518 kHz' 'A B C D E F · H · J K L' '490 kHz' 'stations  · · · · E · G · ·' \
        'subjects  A B · D E · · · · · · L'
    term resize-window -t view -x 32 -y 24
    shows 'B1  ····E·G···················'
    quit_view
}

@test "5.3.9, 5.6.1 (6), 5.6.9 (1): each port's masks are edited alone, and A, B, D, L stay" {
    open_view 80 24 --page masks
    press Space
    shows 'Station A: excluded'
    press Down Space
    shows 'A, B, D and L cannot be excluded'
    press Down Enter 'e1' Enter
    shows 'Type letters'
    press BSpace '-g' Enter Down Down Down Right Right Space
    shows 'Subject C, ice reports: excluded'
    run ! passes store AA01
    passes store AA01 '{"khz":490}'
    passes store BC01
    run ! passes printer BA01
    passes printer FA01
    run ! passes ins BC01
    passes ins AA01
    press d
    shows 'Subject C, ice reports: chosen'
    quit_view
}

@test "5.3.9: stations that a range excludes are shown so, and typed letters end the range" {
    nvx-filter --port store --position 50.1,-2.2 --range 100 --save
    open_view 80 24 --page masks
    press Right Right Right Right Right Right
    shows 'Station G: excluded, beyond 100 NM'
    run ! passes store GA01
    press Enter a-z Enter
    shows 'Station G: chosen'
    passes store GA02
    quit_view
}

@test "5.3.12: a fault is shown on every page until it ends" {
    open_view 80 24
    report '{state: "dead", fault: true, detail: "the input is silent"}'
    shows 'FAULT receiver 518 kHz: the input is silent' '518 fault'
    press 4
    shows '! receiver 518 kHz: the input is silent'
    report '{state: "quiet"}'
    hides FAULT
    quit_view
}

# bell_rang 1|0
bell_rang() {
    same "$(term display -p -t view '#{window_bell_flag}')" "$1"
}

@test "a fault rings the bell, unless only search and rescue is audible" {
    printf '%s\n' '[alerts]' 'audible = sar' >nvx.conf
    open_view 80 24 --config nvx.conf
    report '{state: "dead", fault: true, detail: "the input is silent"}'
    shows 'FAULT receiver'
    bell_rang 0
    keep GD01 'MAN OVERBOARD'
    eventually bell_rang 1
    quit_view

    open_view 80 24 --state other
    bell_rang 0
    NVX_STATE=other report '{state: "dead", fault: true, detail: "the input is silent"}'
    eventually bell_rang 1
    quit_view
}

@test "5.3.12: there is a test pattern, and the self-test's verdict is shown" {
    mkdir bin
    cp "$(command -v nvx-view)" bin
    # shellcheck disable=SC2016
    printf '#!/bin/sh\necho "memory broken in $2"; exit 1\n' >bin/nvx-selftest
    chmod +x bin/nvx-selftest
    PATH=$PWD/bin:$PATH open_view 32 24 --page test --state folder
    shows 'ABCDEFGHIJKLMNOPQRSTUVWXYZ' '12345678901234567890123456789012'
    press Enter
    shows FAILED 'memory broken in'
    quit_view
}

@test "5.3.11: a warning's alert is shown and acknowledged, and can be switched off" {
    message GB07 'GALE' | nvx-alert >/dev/null
    open_view 80 24 --page status
    shows 'Meteorological warning GB07' 'a acknowledges'
    press a w
    shows 'only meteorological alert'
    prints '' nvx-alert --list
    message GA08 'BUOY' | nvx-alert >/dev/null
    prints '' nvx-alert --list
    quit_view
}

@test "5.5.1: the second receiver is switched by hand" {
    open_view 80 24
    press r 2
    shows 'will tune to 4209.5 kHz'
    same "$(nvx-ins --show | jq .second_khz)" 4209.5
    quit_view
}

@test "5.5.1: a new message of 518 kHz keeps the screen until it is read" {
    open_view 32 20
    keep GA01 "$(seq -f 'FIRST %g' 16)"
    shows 'FIRST 16'
    keep UA02 'SECOND' '{"khz":490}'
    shows '2 NEW' 'FIRST 16'
    lacks SECOND
    press Enter
    shows SECOND '1 NEW'
    quit_view
}

@test "5.6.1 (2), 5.6.5: light and contrast are adjusted, and remembered" {
    three_messages
    open_view 80 24
    eventually coloured '48;5;234'
    press b
    eventually coloured '38;5;124'
    eventually fails coloured '38;5;251'
    press c
    eventually coloured '38;5;196'
    quit_view
    open_view 80 24
    eventually coloured '38;5;196'
    press b
    eventually coloured '48;5;231'
    quit_view
}

@test "5.6.5: without colour or UTF-8, every mark is still distinct" {
    keep GA01 $'БУЙ 航\nUNL*T'
    nvx-store tag 1
    VIEW_ENV='LC_ALL=C NO_COLOR=1' open_view 80 24
    shows '>+ GA01' '# tagged' 'UNL*T' '?' 'use a UTF-8'
    run ! coloured '\[[34][0-8][;m]'
    screen >shown
    LC_ALL=C prints '' tr -d ' -~\n' <shown
    quit_view
}

@test "5.6.1 (3): it shows which receivers are receiving, and one that has stopped" {
    open_view 80 24
    shows 'no receiver'
    report '{state: "signal", khz: 490, tuned_khz: 4209.5}'
    report '{state: "quiet"}'
    shows '○ 518 listening  ● 4209.5 receiving'
    term resize-window -t view -x 32 -y 20
    shows '○518 ●4209.5'
    in_database 'UPDATE status SET uptime = uptime - 3660 WHERE khz = 518'
    shows '!518' 'FAULT receiver 518 kHz: has'
    quit_view
}

@test "5.6.1 (4): SAR takes the screen at once, and holds it until its alert is acknowledged" {
    open_view 80 24 --page masks
    message GD07 'MAN OVERBOARD' | nvx-store add | nvx-alert >/dev/null
    shows 'SEARCH AND RESCUE' 'MAN OVERBOARD'
    press 3
    shows 'acknowledge this first' 'MAN OVERBOARD'
    quit_view
    open_view 32 20
    shows 'SEARCH AND RESCUE' 'MAN OVERBOARD'
    press a
    hides 'SEARCH AND RESCUE'
    prints '' nvx-alert --list
    listed '' --unread
    quit_view
}

@test "5.6.1 (4): each SAR message and DSC alert is acknowledged alone, here or elsewhere" {
    message GD07 'MAN OVERBOARD' | nvx-store add | nvx-alert >/dev/null
    open_view 80 24
    shows 'MAN OVERBOARD'
    echo '{"type":"dsc","category":"distress","text":"235000001 sinking","damaged":true}' |
        nvx-alert >/dev/null
    shows '1 of 2' 'DSC distress' '235000001 sinking' 'parts are in doubt'
    press a
    hides '1 of 2'
    shows 'SEARCH AND RESCUE' 'MAN OVERBOARD'
    same "$(nvx-alert --list | jq -r .label)" GD07
    nvx-alert --ack
    hides 'SEARCH AND RESCUE'
    quit_view
}

@test "5.6.1 (4): stored SAR holds the screen without nvx-alert, and typing does not release it" {
    open_view 80 24
    press /
    start_typing
    shows 'Find words: a'
    keep EGC-1 'VESSEL ON FIRE' '{"service":"safetynet","priority":"distress"}'
    shows 'Stop typing'
    # Keys that queue while the display is held up are no pause.
    kill -STOP "$(view_process)"
    sleep 1.6
    kill -CONT "$(view_process)"
    keep GA01 'LATER'
    shows '2 NEW' 'SEARCH AND RESCUE'
    kill "$!"
    wait "$!" || true
    shows DISTRESS 'VESSEL ON FIRE'
    listed 'EGC-1 GA01' --unread
    quit_view
    open_view 80 24
    shows 'SEARCH AND RESCUE'
    press a
    hides 'SEARCH AND RESCUE'
    quit_view
}

@test "5.6.1 (4): keys that were pressed before SAR was shown do not acknowledge it" {
    open_view 80 24
    kill -STOP "$(view_process)"
    keep GD07 'MAN OVERBOARD'
    press a a a
    screen >/dev/null
    kill -CONT "$(view_process)"
    shows 'MAN OVERBOARD'
    press 3
    shows 'acknowledge this first'
    listed GD07 --unread
    quit_view
}

@test "5.6.1 (5), 5.6.4 (1), (2): a new message is shown, and marked until acknowledged" {
    three_messages
    nvx-store read 1 2
    open_view 32 20
    shows '1 NEW'
    keep KA04 'WRECK'
    shows '2 NEW' 'KA04' 'WRECK'
    press Enter
    shows '1 NEW'
    listed GE03 --unread
    press R
    hides NEW
    quit_view
}

@test "5.6.4 (1): the mark goes after 24 h" {
    three_messages
    in_database 'UPDATE messages SET stored = stored - 86400 + (key - 1) * 600'
    open_view 80 24
    shows '2 NEW' '● EB02' '  GA01'
    quit_view
}

@test "5.6.2, 5.6.3: 32 columns by 20 lines hold 16 full lines, even with a fault" {
    keep GA01 "$(seq -f 'LINE-%027g' 40)"
    report '{state: "dead", fault: true, detail: "silent"}'
    open_view 32 20
    shows "$(seq -f 'LINE-%027g' 16)" more FAULT
    press Space Space
    shows "$(seq -f 'LINE-%027g' 30 40)" NNNN
    quit_view
}

@test "5.6.3: every page survives any size, and 80 by 24 holds 16 lines" {
    keep GA01 "$(seq -f 'LINE %g.' 40)"
    report '{state: "signal", level_db: -20, spectrum: {from_hz: 0, step_hz: 9, db: [-9, -70]}}'
    open_view 80 24
    for size in 1x1 7x3 31x9 200x60; do
        term resize-window -t view -x "${size%x*}" -y "${size#*x}"
        press 2 3 4 5 6 '?' 1 l l P Escape
    done
    shows 'LINE 40.' Level
    term resize-window -t view -x 80 -y 24
    hides 'LINE 40.'
    shows 'LINE 16.'
    quit_view
}

@test "5.6.4 (3): messages are found by station, subject, frequency, words and tag" {
    three_messages
    open_view 80 24
    press s g Enter
    shows '2 found: station G' GA01 GE03
    hides EB02
    press u a Enter
    shows '1 found: station G subject A' 'BUOY UNLIT'
    press Escape
    hides found
    press / gal Enter
    shows '1 found' 'GALE EXPECTED'
    press f 490 Enter
    shows 'No message matches'
    press Escape
    hides found
    nvx-store tag 3
    press o o
    shows '1 found: tagged' 'FOG PATCHES'
    quit_view
}

@test "5.6.6, 5.6.7, 5.6.8: a divided word, the end and a doubtful character are marked" {
    keep GA01 'CUT' '{"end":"lost"}'
    keep GA02 "UNL*T $(printf 'X%.0s' {1..40})"
    open_view 32 24
    shows 'UNL*T' "$(printf 'X%.0s' {1..31})~" '── NNNN ─' '[cut short: signal lost]' '── END ─'
    quit_view
}

@test "5.6.9 (2) to (5): one, those displayed, those found and all stored go to the printer" {
    three_messages
    open_view 80 24
    press Down p
    eventually queued EB02
    press P d
    eventually queued 'EB02 GA01 EB02'
    press s g Enter P f
    eventually queued 'EB02 GA01 EB02 GA01 GE03'
    press P s
    eventually queued 'EB02 GA01 EB02 GA01 GE03 GA01 EB02 GE03'
    quit_view
    nvx-print --command 'cat >>paper' </dev/null
    same "$(grep -c 'GALE EXPECTED' paper)" 3
}

@test "5.8.1 (2): a message is tagged and untagged" {
    three_messages
    open_view 80 24
    press End t
    shows '◆ BUOY UNLIT'
    listed GA01 --tagged
    press t
    hides '◆'
    listed '' --tagged
    quit_view
}

@test "the heading names the subject and sender, and marks what is no longer in force" {
    keep EA12 'BUOY UNLIT' '{"received":"2026-03-14T09:00:00Z"}'
    keep EA13 'CANCEL EA12' '{"received":"2026-03-14T10:00:00Z"}'
    open_view 80 24 --position 50.1,-2.2
    shows 'EA13  Navigational warning' 'From Niton, 46 NM, bearing 051' \
        'CANCELLED BUOY UNLIT' 'Cancelled by EA13'
    keep EA14 'CANCEL THIS MSG 150900 UTC MAR 26' '{"received":"2026-03-14T11:00:00Z"}'
    shows 'EXPIRED CANCEL THIS' 'Expired 2026-03-15'
    quit_view
}

@test "wide characters are counted in columns, and HF and SafetyNET are shown" {
    keep QA01 "$(printf '航%.0s' {1..17})" '{"khz":486}'
    keep HF-1 'ICEBERG' '{"service":"unframed","khz":8416.5}'
    keep EGC-1 'ST_RM' '{"service":"safetynet"}'
    open_view 32 40
    shows "$(printf '航%.0s' {1..16})"$'\n航\n' '8416.5 kHz' ICEBERG SafetyNET ST_RM
    quit_view
}

@test "received text cannot act on the terminal" {
    local hostile=$'\e]2;TITLE\a\e[2J\xc2\x9b31m\xe2\x80\xae%s%n'
    keep GA01 "ONE${hostile}TWO"
    jq -cn --arg text "$hostile" '{type: "status", part: "receiver", state: "dead", fault: true,
        name: $text, detail: $text}' | nvx-store add >/dev/null
    open_view 100 24
    shows 'ONE*]2;TITLE**[2J*31m*%s%nTWO'
    press 3
    shows 'Fault: *]2;TITLE'
    press 4
    shows Faults
    [ "$(term display -p -t view '#{pane_title}')" != TITLE ]
    quit_view
}

@test "the tuning page shows a real signal's spectrum and tones, and says why nothing decodes" {
    open_view 80 24 --page tuning
    shows 'No receiver has reported'
    seq 100 110 | nvx-mod --centre 1700 --ebn0 20 | nvx-demod --spectrum - |
        jq -c 'select(.position_s == 10)' | keep_status
    shows '▲' '█' 'SNR' 'A good signal'
    has_tones() {
        screen | grep -E 'Tones +161[0-9] and 178[0-9] Hz'
    }
    eventually has_tones
    for advice in '200 1.5 lower' '2900 1.2 higher' '3300 1.6 higher'; do
        read -r hz distance direction <<<"$advice"
        seq 100 110 | nvx-mod --centre "$hz" --ebn0 25 | nvx-demod - |
            jq -c 'select(.position_s == 10)' | keep_status
        shows "$distance" "$direction"
    done
    report '{state: "quiet", level_db: -30}'
    shows 'none found' '516.3 kHz USB'
    report '{state: "quiet", level_db: -30, interference: [{kind: "buzz", rate_hz: 120, level_db: 14},
        {kind: "carrier", frequency_hz: 1640, level_db: 22}]}'
    shows 'Buzz' '120' 'inverter' '1640' 'switching'
    report '{state: "quiet", level_db: -85}'
    shows 'very faint'
    report '{state: "clipping", level_db: -2, spectrum: {from_hz: 1e300, step_hz: 1e-300, db: [1e9, "x"]}}'
    shows 'overdriven. Turn down'
    quit_view
}

@test "the page of stations says when each was first and last heard, repeats included" {
    open_view 80 24 --page heard --position 50.1,-2.2
    shows 'No station has been heard yet.'
    {
        message EA01 WRECK '{"received":"2026-03-14T09:21:07Z"}'
        message EA01 WRECK '{"received":"2026-03-14T13:21:07Z"}'
    } | nvx-store add >/dev/null
    shows '518    E Niton' '46 NM      2  2026-03-14 09:21  2026-03-14 13:21'
    term resize-window -t view -x 32 -y 20
    shows 'First  2026-03-14 09:21' 'Last   2026-03-14 13:21'
    quit_view
}

@test "each second's status is asked for only while the tuning page is open" {
    open_view 80 24
    [ ! -e state/watch.lock ]
    press 3
    eventually is_watching
    press 1
    eventually fails is_watching
    quit_view
}

@test "it outlives a database that is damaged, removed or unusable" {
    mkdir state
    yes damage | head -c 9000 >state/nvx.db
    open_view 80 24
    shows 'has been replaced'
    press a
    hides FAULT
    keep GA01 'FIRST'
    shows FIRST
    mv state gone
    keep GA02 'SECOND'
    shows SECOND
    quit_view 1

    touch file
    open_view 80 24 --state file/state
    shows 'FAULT archive' 'cannot be read'
    rm file
    shows 'No messages yet'
    quit_view 1
}

@test "it needs a terminal, and ends with it" {
    run -1 nvx-view
    contains "$output" "needs a terminal"
    run -2 nvx-view --light noon
    term new-session -d -s view 'trap "" HUP; nvx-view; echo $? >exit-status'
    shows NAVTEX
    term kill-server
    eventually test -s exit-status
}
