#!/usr/bin/env bats
# What scripts and databases of earlier releases rely on. The programs of release 1.0 wrote
# data/state-1.db, and those of release 1.1 data/state-2.db. data/make-state shows what was put in.
load helpers
load bridge

setup() {
    isolate
    export NVX_STATE=s
}

teardown() {
    stop_all
}

use_version() {
    mkdir -p "$BATS_TEST_TMPDIR/$1/s"
    cd "$BATS_TEST_TMPDIR/$1" || return
    cp "$ROOT/tests/data/state-$1.db" s/nvx.db
}

# in_each_version FUNCTION
in_each_version() {
    local version
    for version in 1 2; do
        echo "schema version $version"
        use_version "$version"
        "$1"
        stop_all
    done
}

listed() {
    nvx-store list "$@" | jq -r .id | xargs
}

messages_are_whole() {
    same "$(nvx-store check)" 'ok: 6 messages in s'
    same "$(nvx-store list | jq -c '[.key, .id, .khz, .received, .cer, .end, .text]')" \
        '[1,"GA41",518,"2026-03-14T09:01:00Z",0,null,"WZ 596/26\nNORTH BANK BUOY 54-30N 003-15W UNLIT."]
[2,"GA42",518,"2026-03-14T09:02:00Z",0,null,"WZ 597/26\nCANCEL WZ 596/26.\nCANCEL THIS MESSAGE 151200 UTC MAR 26"]
[3,"MB07",490,"2026-03-14T09:03:00Z",6,"lost","ШТОРМ 20 М/С, В*ЛНЫ"]
[4,"GD00",518,"2026-03-14T09:04:00Z",0,null,"RAFT ADRIFT OFF NORTH CAPE"]
[5,"HF-1",8416.5,"2026-03-14T09:05:00Z",0,null,"ICE EDGE 70N"]
[6,"EGC-12",null,"2026-03-14T09:06:00Z",0,"nnnn","DERELICT BARGE"]'
    same "$(nvx-store list | jq -r '.note.by, .cancelled_by, .expires, .service | values' | xargs)" \
        'GA42 2026-03-15T12:00:00Z watch unframed safetynet'
    same "$(listed --tagged)" 'GA41 GD00'
    same "$(listed --unread --now 2026-03-14T12:00:00Z)" 'GA41 MB07 GD00 HF-1 EGC-12'
    same "$(listed --words 'raft cape')" GD00
    same "$(nvx-store keep)" all
}

@test "every message is whole, with its tags, marks and index" {
    in_each_version messages_are_whole
}

choices_hold() {
    local shown
    shown=$(nvx-filter --port printer --show)
    contains "$shown" $'stations chosen    GM\n'
    contains "$shown" $'subjects chosen    ABDEL\n'
    contains "$(nvx-filter --port ins --khz 490 --show)" '300 NM from 54-30.00N 003-15.00W'
    contains "$(nvx-egc --show)" 'navareas  I,XIX'
    same "$(nvx-ins --show | jq .second_khz)" 4209.5
    message GB08 GALE | nvx-alert >/dev/null
    contains "$(nvx-alert --list | jq -r .label)" GB08
}

@test "the choices hold" {
    in_each_version choices_hold
}

repeats_are_known() {
    local late='{"received":"2026-03-14T13:00:00Z"}'
    {
        message GA41 $'WZ 596/26\nNORTH BANK BUOY 54-30N 003-15W UNLIT.' "$late"
        message GA43 'CANCEL WZ 597/26.' "$late"
    } | nvx-filter | nvx-store add >passed
    same "$(jq -r .id passed)" GA43
    # Its place in the order depends on this machine's clocks, and those that made the file.
    same "$(listed --in-force | xargs -n1 | sort | xargs)" 'EGC-12 GA43 GD00 HF-1 MB07'
    same "$(nvx-store list --key 2 | jq -r .cancelled_by)" GA43
    contains "$(sed -n '/^{"descriptor"/,/}$/p' "$ROOT/tests/data/make-state" | nvx-egc --why 2>&1)" \
        'dropped EGC-12 (general): a repeat'
}

@test "repeats are held back, and new messages join the old" {
    in_each_version repeats_are_known
}

alerts_are_kept() {
    same "$(nvx-alert --list | jq -r '"\(.kind) \(.state) \(.record.text // .record.detail)"')" \
        'printer acknowledged out of paper
meteorological unacknowledged ШТОРМ 20 М/С, В*ЛНЫ
sar unacknowledged RAFT ADRIFT OFF NORTH CAPE'
    contains "$(nvx-alert </dev/null | bare)" 'ALR,T,003,A,V'
    nvx-alert --ack
    # The faults remain. Release 1.1 also stored that of the absent port.
    local faults=([1]=printer [2]='printer general')
    same "$(nvx-alert --list | jq -r .kind | xargs)" "${faults[version]}"
}

@test "alerts keep their states, and can be acknowledged" {
    in_each_version alerts_are_kept
}

queues_are_delivered() {
    nvx-print --bare --command 'cat >>paper' </dev/null
    same "$(grep . paper | sort)" "$(printf '%s\n' 'ZCZC GD00' 'RAFT ADRIFT OFF NORTH CAPE' NNNN \
        'ZCZC GA41' 'WZ 596/26' 'NORTH BANK BUOY 54-30N 003-15W UNLIT.' NNNN | sort)"
    serial_peer
    ln -s line bridge
    start nvx-ins --port ./bridge </dev/null
    hears 'NRX,(...),\1,' 2
    stop $!
    same "$(nvx-ins --read heard | jq -r .id | xargs)" 'GA42 MB07'
    same "$(nvx-ins --read heard | jq -r 'select(.id == "GA42").text')" \
        "$(nvx-store list --key 2 | jq -r .text)"
}

@test "what waited for the printer and the bridge is delivered" {
    in_each_version queues_are_delivered
}

@test "the heard log of version 2 is whole, and takes new entries" {
    use_version 2
    same "$(nvx-store heard | jq -r '"\(.id) \(.received[11:16]) \(.cer)"' | xargs)" \
        'GA41 09:01 0 GA42 09:02 0 MB07 09:03 6 GD00 09:04 0 HF-1 09:05 0 EGC-12 09:06 0'
    message GA43 'BUOY RELIT' | nvx-store add >/dev/null
    same "$(nvx-store stations | jq -r '"\(.khz) \(.station) \(.count) \(.first[11:16])"' | xargs)" \
        '518 G 4 09:01 490 M 1 09:03'
}

@test "the schema cannot change without a new version and its database" {
    local version table tables
    "$ROOT/tests/data/make-state" made.db
    version=$(sqlite3 made.db 'PRAGMA user_version')
    cp "$ROOT/tests/data/state-$version.db" kept.db
    same "$(sqlite3 made.db .schema | sort)" "$(sqlite3 kept.db .schema | sort)"
    tables=$(grep -rhoP 'CREATE (VIRTUAL )?TABLE IF NOT EXISTS \K\w+' "$ROOT"/{cmd,lib})
    for table in $tables; do
        same "$table $(sqlite3 kept.db "SELECT count(*) > 0 FROM $table")" "$table 1"
    done
}

@test "each program refuses a newer schema in clear words, and leaves it as it is" {
    local command
    use_version 2
    sqlite3 s/nvx.db 'PRAGMA user_version = 99; ALTER TABLE messages RENAME TO notices'
    cp s/nvx.db before
    message GD02 'MAN OVERBOARD' >records
    for command in 'nvx-store '{list,check,repair,'tag 1','keep 500'} 'nvx-alert '--{list,ack} \
        'nvx-filter '{--show,'--stations A --save'} 'nvx-egc --navareas 2 --save' \
        'nvx-print --queue' 'nvx-ins --show' 'nvx-store add' nvx-{filter,print,alert,ins}; do
        # shellcheck disable=SC2086
        run -1 $command <records
        contains "$command: $output" 's/nvx.db: made by a newer release of nvx: its schema is version 99'
        [[ $command == *' '* && $command != *add ]] ||
            grep -qE 'GD02|SAR RX' <<<"$output"
        cmp before s/nvx.db
        [ ! -s s/nvx.db-wal ]
    done
    prints '' find s -name '*damaged*'
}

@test "the abbreviations of options that release 1.0 accepted keep their meaning" {
    local line program option form
    for line in 'alert ack a' 'alert command c co' {alert,ins,receive,selftest}' state st sta stat' \
        'demod dial di' 'egc coastal c co' 'filter why w' 'frame status st sta' 'geo records r' \
        'print command co' 'store now n' 'view contrast c co con'; do
        read -r program option line <<<"$line"
        for form in $line; do
            # Either way of being wrong names the option, and runs nothing.
            [[ $option =~ ack|why|status|records ]] && form+='=x'
            run -2 "nvx-$program" "--$form"
            [[ $output == "nvx-$program: --$option "@(needs a|takes no)' value'* ]] ||
                same "$output" "--$form as --$option"
        done
    done
    run -2 nvx-alert --s
    contains "$output" 'it could be --state or --sounder or --status or --save or --silence
'
}
