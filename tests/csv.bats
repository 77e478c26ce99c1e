#!/usr/bin/env bats
# --csv, read back by Python's csv module.
load helpers

setup() {
    isolate
}

# column NAME: from the table on standard input, as a JSON array.
column() {
    python3 -c 'import csv, io, json, sys
rows = csv.DictReader(io.TextIOWrapper(sys.stdin.buffer, "utf-8-sig", newline=""), strict=True)
print(json.dumps([row[sys.argv[1]] for row in rows], ensure_ascii=False))' "$1"
}

@test "a table has a byte-order mark, and keeps quotes, commas, lines and every script" {
    local at='{"received":"2026-03-14T09:21:07Z","snr_db":-1.5}'
    { message GA42 $'BUOY "A", UNL*T\nLINE 2' "$at" && message QA01 '东海 ВСЕМ' "$at"; } >records
    nvx-print --csv --position 55,-1 records >table
    same "$(head -c 11 table)" $'\xef\xbb\xbfreceived'
    prints '["BUOY \"A\", UNL*T\nLINE 2", "东海 ВСЕМ"]' column text <table
    prints '["2026-03-14 09:21:07", "2026-03-14 09:21:07"]' column received <table
    prints '["-1.5", "-1.5"]' column snr_db <table
    contains "$(column sender <table)" Cullercoats
    same "$(nvx-frame table | jq -c '[.id, .received, .text]')" "$(jq -c '[.id, .received, .text]' records)"
}

@test "text that a spreadsheet would take for a formula or a number stays text" {
    local text
    for text in '=1+1' '+SUM(A1)' '-5 DEGREES' '@A1' ' =2' 1/2 'E'; do
        message GA42 "$text"
    done | nvx-print --csv >table
    prints "[\"'=1+1\", \"'+SUM(A1)\", \"'-5 DEGREES\", \"'@A1\", \"' =2\", \"'1/2\", \"E\"]" column text <table
    same "$(nvx-frame table | jq -r .text | head -n 1)" '=1+1'
}

@test "the heard log has a row for each reception" {
    { message GA42 'BUOY UNLIT' '{"received":"2026-03-14T01:00:00Z"}' &&
        message GA42 'BUOY UNLIT' '{"received":"2026-03-14T05:00:00Z"}'; } |
        nvx-store --state s add >/dev/null
    nvx-store --state s heard | nvx-print --csv >table
    prints '["2026-03-14 01:00:00", "2026-03-14 05:00:00"]' column received <table
}

@test "nvx-decode --csv writes one table for all recordings" {
    local id
    for id in GA42 GA43; do
        printf 'ZCZC %s\nBUOY UNLIT\nNNNN\n' "$id" | nvx-mod --output "$id.wav"
    done
    nvx-decode --csv GA42.wav GA43.wav >table
    prints '["GA42", "GA43"]' column id <table
    prints '["GA42.wav", "GA43.wav"]' column file <table
    run -2 nvx-decode --csv --json GA42.wav
}
