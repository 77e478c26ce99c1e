#!/usr/bin/env bats
# Numbered titles are those of the type tests in CCS guideline I-01, table 7.2.
load helpers
load ship

setup() {
    isolate
    export NVX_STATE=$PWD/s
    served=''
}

teardown() {
    stop_served
}

add() {
    nvx-store "$@" add >/dev/null
}

# listed EXPRESSION [OPTION...]
listed() {
    nvx-store list "${@:2}" | field "$1"
}

# The archive's own clock runs on, as if so many hours had passed since its last write.
pass_hours() {
    sqlite3 -cmd '.timeout 60000' s/nvx.db "UPDATE archive SET uptime = uptime - $1 * 3600"
}

@test "add passes every record on, and list gives the messages back with keys" {
    { copy GA01 0 0 '"x":{"y":4.2}'; echo '{"type":"fragment","text":"LOST"}'; copy GA01 0 4; } >records
    same "$(nvx-store add records | jq -r .type | paste -sd' ')" "message fragment message"
    same "$(nvx-store list | jq -c '[.id, .received, .x, .key, .tagged, .unread]')" \
        "[\"GA01\",\"$(at 0)\",{\"y\":4.2},1,false,true]"
    same "$(listed .text)" "$WARNING"
    nvx-store list | add --state other
    same "$(nvx-store list --state other)" "$(nvx-store list)"
}

@test "a message of the frame's greatest length is kept whole" {
    message GA01 "$(seq 10000 | head -c 32000)" >record
    add <record
    same "$(nvx-store list | jq .text)" "$(jq .text record)"
}

@test "8.5.1 internal storage, message tagging and erasure of oldest message identifications" {
    same "$(nvx-store keep)" 1000
    run -2 nvx-store keep 199
    nvx-store keep 200
    { many 1 200; many 1 1 490; } | add
    nvx-store tag {1..50} 1
    run -1 nvx-store tag 51
    contains "$output" "25 %"
    nvx-store tag 201
    many 201 210 | add
    same "$(listed '.text[7:]' --khz 518)" "$(echo {1..50} {61..210})"
    nvx-store untag 2
    many 211 211 | add
    same "$(listed '.text[7:]' --khz 518)" "$(echo 1 {3..50} {61..211})"
    same "$(listed .key --khz 490)" 201
    nvx-store check
}

@test "8.5.2 erasure of message identifications/storage time" {
    { copy GA01 0 0; copy GA02 0 0; notes GA03; copy GA04 0 10; } | add --now "$(at 1)"
    nvx-store tag 2
    same "$(listed .received --key 3 --now "$(at 1)" | cut -c1-16)" 2026-03-14T01:00
    same "$(listed .id --now "$(at 65)")" "GA01 GA02 GA03 GA04"
    same "$(listed .id --now "$(at 66)")" "GA02 GA03 GA04"
    add --now "$(at 68)" </dev/null
    same "$(listed .id --now "$(at 1)")" "GA02 GA04"
}

@test "by the machine's clocks a message stays for 66 h from when it was stored" {
    { copy GA01 0 -9000; notes GA02; } | add
    nvx-store tag 2
    pass_hours 65.9
    same "$(listed .id)" "GA01 GA02"
    pass_hours 0.1
    same "$(listed .id)" GA02
}

@test "8.5.4 reception of messages with character errors" {
    copy GA01 20 0 | add
    nvx-store tag 1
    { copy GA01 30 4; copy GA01 10 8; copy GA01 15 12; } | add
    same "$(listed '"\(.key) \(.cer) \(.tagged)"')" "1 10 true"
    { copy GA01 3 16; copy GA01 0 20; } | nvx-filter | add
    same "$(listed '"\(.key) \(.cer) \(.update)"')" "1 0 null"
}

@test "8.5.5 unsatisfactory reception" {
    { copy GA01 34 0; copy GA02 2 0 '"worst_s":6'; copy GA02 3 4; } | nvx-filter | add
    same "$(listed '"\(.id) \(.cer)"')" "GA02 3"
}

@test "a copy cut short is replaced by a fuller one, and never replaces it" {
    { copy GA01 0 0 '"end":"lost"' 50; copy GA01 20 4; copy GA01 0 8 '"end":"lost"' 60; } | add
    same "$(listed '"\(.chars)/\(.cer)"')" 100/20
    copy GA01 0 12 '"end":"lost"' 90 | add
    same "$(listed '"\(.chars)/\(.cer)"')" "100/20 90/0"
    nvx-store tag 2
    copy GA01 0 16 | add
    same "$(listed '"\(.chars)/\(.cer)/\(.tagged)"')" 100/0/true
}

@test "another text under one identity, and each serial 00, is another message" {
    { message GA01 'WRECK AT 54-10N'; message GA01 'WRECK AT 54-70N' '{"update":true}'; } | add
    { copy GD00 0 0; copy GD00 0 4; } | add
    same "$(listed .id)" "GD00 GD00 GA01 GA01"
}

@test "8.5.6 power-off check" {
    notes GA01 | add
    sqlite3 s/nvx.db "UPDATE archive SET boot = 'earlier', utc = 100"
    same "$(listed .id --now "$(date -u +%FT%TZ)")" GA01
    sqlite3 s/nvx.db "UPDATE archive SET utc = unixepoch() - 67 * 3600"
    prints '' listed .id
}

@test "8.5.7 brown-out test: kill -9 loses no record that was passed on" {
    run -0 "$ROOT/tests/bench/store-kills" 25 3>&-
    contains "$output" " 0 lost"
}

@test "8.5.8 UTC handling check: no step of the clock empties the archive or stops ageing" {
    # The variables are those that faketime sets, but with the date in a file that can change.
    echo '@1970-01-01 00:01:00' >clock
    # shellcheck disable=SC2016
    serve env LD_PRELOAD='/usr/$LIB/faketime/libfaketime.so.1' FAKETIME_TIMESTAMP_FILE=clock \
        FAKETIME_NO_CACHE=1 FAKETIME_DONT_FAKE_MONOTONIC=1 \
        ASAN_OPTIONS="$ASAN_OPTIONS:verify_asan_link_order=0" nvx-store add
    local count=0 year
    for year in 1970 2026 2029 2020; do
        echo "@$year-06-01 12:00:00" >next && mv next clock
        notes "GA0$((++count))" >&5
        eventually has_lines $count out
        pass_hours 1
    done
    same "$(listed '.received[:4]')" "1970 2026 2029 2020"
    pass_hours 64
    notes GA05 >&5
    finish
    same "$(sqlite3 s/nvx.db 'SELECT id FROM messages ORDER BY key' | paste -sd' ')" "GA04 GA05"
}

@test "recordings are listed, and go, in the order in which they were received" {
    nvx-store keep 200
    { many 101 200; many 1 100; many 201 202; } | add
    same "$(listed '.text[7:]')" "$(echo {3..202})"
}

@test "an archive can keep everything, and no change of capacity erases a message" {
    nvx-store keep all
    many 1 1001 | add
    pass_hours 1000
    sqlite3 s/nvx.db 'DELETE FROM settings' # as damage might
    add --now 2040-01-01 </dev/null
    same "$(nvx-store list | wc -l)" 1001
    nvx-store keep 200
    many 1002 1002 | add
    same "$(nvx-store list | wc -l)" 1001
    run -2 nvx-store delete 1
}

@test "list selects by frequency, station, subject, time, words, tag and key" {
    {
        message GA01 $'WRECKS NEAR\n54-10.5N' "{\"received\":\"$(at 0)\"}"
        message EB02 'GALE NEAR 10-54.5N' "{\"received\":\"$(at 1)\",\"khz\":490}"
        message GB03 'ШТОРМ 长江口沉船' "{\"received\":\"$(at 2)\"}"
    } | add
    nvx-store tag 2
    nvx-store read 1
    same "$(listed .key --khz 490)/$(listed .key --stations g)/$(listed .key --subjects B)" "2/1 3/2 3"
    same "$(listed .key --since "$(at 1)" --until "$(at 2)")" 2
    same "$(listed .key --tagged)/$(listed .key --key 3)/$(listed .key --unread)" "2/3/2 3"
    same "$(listed .key --last 2)/$(listed .key --last 1 --subjects A)" "2 3/1"
    for case in 'near wreck=1' '54-10=1' 'eb02=2' 'шторм=3' '沉船=3' '船沉=' 'gale OR wreck=' \
        "\"');--=" '*='; do
        nvx-store list --words "${case%=*}" >found
        same "$(field .key <found)" "${case#*=}"
    done
    pass_hours 24
    prints '' listed .key --unread
}

@test "the listing benchmark selects what it should" {
    run -0 "$ROOT/tests/bench/store-listing" 600
    same "$(awk 'NR > 1 && !/gale/ {print $1}' <<<"$output" | paste -sd' ')" "1 3 100 288 12 25 48 300 1 0 100 600"
}

@test "follow streams new messages and better copies, and ends with its reader" {
    notes GA09 | add
    serve nvx-store follow --all --stations G
    eventually has_lines 1 out
    { notes EA01; copy GA01 3 0; } | add
    eventually has_lines 2 out
    { copy GA01 3 4; copy GA01 0 8; } | add
    eventually has_lines 3 out
    same "$(field '"\(.key)/\(.update)"' <out)" "1/null 3/null 3/true"
    same "$(nvx-store follow --all | head -1 | field .id)" GA09
}

@test "follow begins with what is new" {
    notes GA01 | add
    serve nvx-store follow
    one_more() {
        notes GA00 | add
        test -s out
    }
    eventually one_more
    same "$(head -1 out | field .id)" GA00
}

@test "two writers store one copy of what both receive" {
    many 1 300 >records
    add <records 3>&- &
    add <records
    wait $!
    same "$(listed '.text[7:]')" "$(echo {1..300})"
}

@test "status records on the pipe reach the shared state" {
    printf '{"type":"status","part":"receiver","khz":%s,"fault":%s}\n' 518 true 490 true 518 false | add
    same "$(sqlite3 s/nvx.db 'SELECT khz, fault FROM status ORDER BY khz' | paste -sd' ')" \
        "490.0|1 518.0|0"
}

@test "the shared state's transactions, settings and faults" {
    unit state "$PWD/unit"
}

@test "on a full disk it says so, passes messages on, and stores them when there is space" {
    notes GA01 | add
    serve nvx-store add
    notes GA02 >&5
    eventually has_lines 1 out
    prlimit --pid "$served" --fsize=4096:
    notes GD03 >&5
    eventually has_lines 3 out
    contains "$(<errors)" "nvx.db: disk I/O error"
    same "$(listed .id)" "GA01 GA02"
    prlimit --pid "$served" --fsize=unlimited:
    notes GA04 >&5
    finish || same $? 1
    # A retry may find the space before GA04 comes.
    [[ $(jq -r '.id // "\(.part):\(.fault)"' out | paste -sd' ') == \
        "GA02 GD03 archive:true "@("GA04 archive:false"|"archive:false GA04") ]]
    same "$(listed .id)" "GA01 GA02 GD03 GA04"
}

@test "a writer that never lets go delays a message once, and does not stop it" {
    nvx-store add </dev/null
    lock s
    notes GD01 >records
    run -1 nvx-store add records 6>&-
    unlock
    contains "$output" '"id":"GD01"'
    contains "$output" "passed on but not stored: 1 message"
}

@test "a first start waits for the disk only a few times, since other writers wait with it" {
    strace -o /dev/null true || skip "strace cannot trace here"
    message GA01 FIRST | ASAN_OPTIONS=detect_leaks=0 strace -o syncs -e trace=fsync,fdatasync \
        nvx-filter >/dev/null
    (($(grep -c sync syncs) <= 10))
}

@test "a file that is no database is kept, and messages pass and are stored in a new one" {
    mkdir s
    seq 5000 | tee garbage >s/nvx.db
    run -1 nvx-store check
    contains "$output" damaged
    cmp garbage s/nvx.db
    notes GD01 >records
    run -1 nvx-store add records
    contains "$output" '"id":"GD01"'
    contains "$output" "kept as $NVX_STATE/nvx.db.damaged-1"
    cmp garbage s/nvx.db.damaged-1
    same "$(listed .id)" GD01
}

@test "what can be read of a damaged file is salvaged, and running programs move to the new one" {
    nvx-filter --save --stations A-C
    many 1 200 | nvx-filter | add
    nvx-store tag 200
    local place
    place=$(grep -abo 'NUMBER 100"' s/nvx.db | cut -d: -f1)
    for place in $place; do
        dd if=/dev/zero of=s/nvx.db bs=4096 seek=$((place / 4096)) count=1 conv=notrunc status=none
    done
    serve nvx-store add
    notes AB01 >&5
    eventually has_lines 1 out

    run -1 nvx-store check
    run -1 nvx-store repair
    contains "$output" "ok: 1"
    (($(nvx-store list | wc -l) > 170))
    same "$(listed .tagged --words 'number 200')" true
    { many 100 100; notes GA01; } | nvx-filter >&5
    finish
    same "$(listed .id --words 'number 100')/$(listed .id --words note)" BA02/AB01
    nvx-store check
}

@test "list names a record that is cut off or overwritten, and gives the others" {
    notes GA0{1..4} | add
    sqlite3 s/nvx.db "UPDATE messages SET record = substr(record, 1, 40) WHERE key = 2;
        UPDATE messages SET record = replace(record, 'NOTE', char(27) || '[2J') WHERE key = 3"
    run -1 --separate-stderr nvx-store list
    same "$(field .id <<<"$output")" "GA01 GA04"
    # shellcheck disable=SC2154
    same "$(grep -o 'message . is damaged' <<<"$stderr" | cut -c9 | xargs)" "2 3"
}

@test "a database from a newer release is refused and left alone, and messages still pass" {
    notes GA01 | add
    sqlite3 s/nvx.db 'PRAGMA user_version = 3'
    cp s/nvx.db before
    run -1 nvx-store list
    contains "$output" "newer release"
    same "$(notes GD02 | nvx-filter 2>/dev/null | nvx-store add 2>/dev/null | field .id)" GD02
    cmp before s/nvx.db
}

@test "the folder is --state, else NVX_STATE, else under XDG_STATE_HOME or HOME" {
    contains "$(nvx-store --state a/b check 2>&1)" " a/b"
    contains "$(nvx-store check 2>&1)" " $PWD/s"
    contains "$(NVX_STATE='' nvx-store check 2>&1)" " $XDG_STATE_HOME/nvx"
    contains "$(NVX_STATE='' XDG_STATE_HOME='' nvx-store check 2>&1)" " $HOME/.local/state/nvx"
}

@test "wrong usage, and keys that are not there" {
    run -2 nvx-store
    run -2 nvx-store tag
    run -2 nvx-store tag GA01
    run -2 nvx-store add --stations G
    run -2 nvx-store list --since lately
    run -1 nvx-store untag 7
    contains "$output" "no message has the key 7"
}
