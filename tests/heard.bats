#!/usr/bin/env bats
# The heard log, and the migration that added it.
load helpers

setup() {
    isolate
}

# at HH:MM ID TEXT [MORE_JSON]
at() {
    message "$2" "$3" "{\"received\":\"2026-03-14T$1:00Z\"${4:+,$4}}"
}

heard() {
    nvx-store --state s heard "$@" | jq -r '.id // .reason' | xargs
}

receptions() {
    at 00:40 EA01 'NORTH BANK BUOY UNLIT' '"snr_db":4.2'
    at 04:40 EA01 'NORTH BANK BUOY UNL*T' '"snr_db":9'
    echo '{"type":"fragment","reason":"header-in-doubt","received":"2026-03-14T05:00:00Z","text":"ZCZC G*42"}'
    at 05:20 IG07 'AIS OFF AIR' '"khz":490'
    at 08:40 EA01 '***** **** BUOY UNLIT'
}

version_1() {
    rm -rf s
    mkdir s
    cp "$ROOT/tests/data/state-1.db" s/nvx.db
}

@test "each reception is logged once: repeats, fragments, and what the filter excludes" {
    local all='EA01 EA01 header-in-doubt IG07 EA01'
    receptions | nvx-filter --state s --position 50.1,-2.2 |
        nvx-store --state s --position 50.1,-2.2 add >/dev/null
    same "$(heard)" "$all"
    same "$(nvx-store --state s list | jq -r .id)" EA01
    same "$(nvx-store --state s heard --until 2026-03-14T05:00Z |
        jq -c '[.received[11:16], .khz, .sender.name, .sender.distance_nm, .snr_db, .cer]' | xargs)" \
        '[00:40,518,Niton,46,4.2,0] [04:40,518,Niton,46,9,5]'
    receptions | nvx-store --state s add >/dev/null
    same "$(heard)" "$all"
    same "$(heard --since 2026-03-14T05:20Z)" 'IG07 EA01'
    same "$(heard --khz 490)" IG07
    same "$(heard --stations E --last 2)" 'EA01 EA01'
    same "$(heard --subjects G)" IG07
    run -2 nvx-store --state s heard --tagged
}

@test "equal copies in a log without times are all logged" {
    printf 'ZCZC EA01\nBUOY UNLIT\nNNNN\n%.0s' 1 2 3 | nvx-frame | nvx-filter --state s |
        nvx-store --state s add >/dev/null
    same "$(heard)" 'EA01 EA01 EA01'
}

@test "the error rate is that of the reception, not of what nvx-merge made of it" {
    local text='NORTH BANK LIGHT BUOY IN THE NORTHERN APPROACH IS UNLIT'
    { at 00:40 EA01 "$text"; at 04:40 EA01 "${text/BUOY/B**Y}"; } | nvx-merge |
        nvx-filter --state s | nvx-store --state s add >/dev/null
    same "$(nvx-store --state s heard | jq .errors | xargs)" '0 2'
}

@test "a position that is given later completes the senders" {
    receptions | nvx-store --state s add >/dev/null
    same "$(nvx-store --state s heard --last 1 | jq -r .sender.certainty)" uncertain
    same "$(nvx-store --state s heard --last 1 --position 50.1,-2.2 |
        jq -c '.sender | [.name, .distance_nm]')" '["Niton",46]'
}

@test "nvx-receive logs repeats and fragments" {
    printf 'ZCZC EA01\nBUOY UNLIT\nNNNN\n' | nvx-mod --lead 1 --tail 2 | tail -c +45 >one
    echo 'TEXT WITHOUT ANY HEADER AT ALL, FROM A STATION' | nvx-mod --tail 2 | tail -c +45 >other
    cat one one other >raw
    nvx-receive --state s --file raw --raw s16 --rate 8000 --position 50.1,-2.2 --quiet
    same "$(heard)" 'EA01 EA01 no-header'
    same "$(nvx-store --state s stations | jq -c '[.sender.name, .count, .best_snr_db > 10]')" \
        '["Niton",2,true]'
}

@test "the log is bounded, and a station's first reception outlives it" {
    receptions | nvx-store --state s add >/dev/null
    sqlite3 s/nvx.db 'UPDATE heard SET key = 100003 WHERE key = 5'
    at 12:40 EA02 WRECK | nvx-store --state s add >/dev/null
    same "$(heard)" 'EA01 EA02'
    same "$(nvx-store --state s stations | jq -c '[.station, .first[11:16], .last[11:16], .count, .best_snr_db]' |
        xargs)" '[E,00:40,12:40,4,9] [I,05:20,05:20,1,null]'
}

@test "a repair keeps the log" {
    receptions | nvx-store --state s add >/dev/null
    sqlite3 s/nvx.db "UPDATE messages SET record = '{' WHERE key = 1"
    run -1 nvx-store --state s repair
    [ -e s/nvx.db.damaged-1 ]
    same "$(heard)" 'EA01 EA01 header-in-doubt IG07 EA01'
}

@test "a migration that is killed at any write leaves version 1 or version 2, whole" {
    strace -o /dev/null true || skip "strace cannot trace here"
    version_1
    local before versions='' write
    before=$(sqlite3 s/nvx.db '.dump messages alerts masks settings')
    for ((write = 1; write < 100; write++)); do
        version_1
        ASAN_OPTIONS=detect_leaks=0 run strace -o /dev/null -e trace=pwrite64 \
            -e "inject=pwrite64:signal=KILL:when=$write" nvx-store --state s heard
        versions+=$(sqlite3 s/nvx.db "SELECT user_version || (SELECT count(*) FROM sqlite_schema
            WHERE type = 'table' AND name LIKE 'heard%') || ' ' FROM pragma_user_version")
        same "$(sqlite3 s/nvx.db '.dump messages alerts masks settings')" "$before"
        ((status != 0)) || break
    done
    same "$(xargs -n1 <<<"$versions" | uniq | xargs)" '10 22'
}

@test "a database that cannot be migrated now can still be read" {
    version_1
    nvx-store --state s list >expected
    version_1
    sqlite3 s/nvx.db '.backup copy.db'
    mv copy.db s/nvx.db
    unshare -rm true || skip "no mount namespace"
    run -0 unshare -rm sh -c 'mount -o bind,ro s s && nvx-store --state s heard && nvx-store --state s list'
    same "$output" "$(<expected)"
    same "$(ls s)" nvx.db
    same "$(sqlite3 s/nvx.db 'PRAGMA user_version')" 1
}

@test "a station has one summary, also if some of its messages named it and others did not" {
    {
        message EA01 WRECK '{"received":"2026-03-14T01:00:00Z"}'
        message EA02 'NITON RADIO. WRECK' '{"received":"2026-03-14T04:40:00Z"}'
    } | nvx-store --state s add >/dev/null
    same "$(nvx-store --state s stations | wc -l)" 2
    same "$(nvx-store --state s --position 50.1,-2.2 stations |
        jq -c '[.sender.name, .count, .first[11:16], .last[11:16]]')" '["Niton",2,"01:00","04:40"]'
}
