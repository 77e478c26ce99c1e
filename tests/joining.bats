#!/usr/bin/env bats
# Soft joining of repeats, through the real programs. Its properties are in unit/combiner.c.
load helpers

TEXT=$'DERELICT BARGE ADRIFT IN 41-27.35N 069-48.20W AT 120800 UTC.\nLEAST DEPTH 14.5 METRES. DO NOT ANCHOR.'

# copy HOUR ID TEXT [NVX_MOD_OPTION...]: a recording at 0 dB, where a quarter of the text is lost.
copy() {
    printf 'ZCZC %s\n%s\nNNNN\n' "$2" "$3" |
        nvx-mod --ebn0 0 --seed "$1" --rate 8000 --centre $((800 + 70 * $1)) --lead 2 --tail 2 \
            "${@:4}" >"$(printf '20260314_%02d0000Z.wav' "$1")"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    copy 0 GD42 "$TEXT"
    copy 4 GD42 "$TEXT" --rephase --invert
    copy 8 GD42 "$TEXT" --invert
    copy 12 GD42 "$TEXT" --rephase
}

setup() {
    isolate
    weak=("$BATS_FILE_TMPDIR"/*.wav)
}

# is_joined COPIES: the input is one good record of the message.
is_joined() {
    jq -se --arg sent "$TEXT" --argjson copies "$1" 'length == 1 and (.[0] | .id == "GD42" and
        .end == "nnnn" and .cer <= 4 and .copies == $copies and .joined and
        (.text | gsub("[*]"; ".") as $pattern | $sent | test("^\($pattern)$"; "p")))'
}

@test "soft copies are joined, twins stay apart, and memory is bounded" {
    unit combiner
}

@test "nvx-decode --merge gives one good message from copies that are bad alone, in any order" {
    nvx-decode --json "${weak[@]}" | jq -se 'all(.cer > 10)'
    nvx-decode --json --merge "${weak[@]}" | is_joined 4
    nvx-decode --json --merge "${weak[2]}" "${weak[0]}" "${weak[3]}" "${weak[1]}" | is_joined 4
    run -0 nvx-decode --merge "$BATS_FILE_TMPDIR"
    same "${lines[0]} ${lines[-1]} ${#lines[@]}" 'ZCZC GD42 NNNN 4'
    same "$(nvx-decode --dry-run --merge "${weak[@]}" | sh)" "$output"
}

@test "a perfect copy is not joined with earlier ones, but repairs a later one" {
    copy 2 GD42 "$TEXT" --ebn0 20
    for file in "${weak[0]}" ./*.wav "${weak[1]}"; do nvx-demod "$file"; done | nvx-fec --soft |
        nvx-frame --fragments | nvx-merge >out
    same "$(jq -c 'select(.joined) | [.received[11:13], .copies, .errors]' out)" '["04",3,0]'
}

@test "a recording counts once, also under another name, time and sample rate" {
    sox "${weak[0]}" -r 11025 20260314_200000Z.flac vol 0.8 trim 0.5
    nvx-decode --json --merge "${weak[0]}" "${weak[0]}" ./*.flac >out
    jq -se 'length > 0 and all((.copies // 1) == 1 and .cer > 10)' out
    nvx-decode --json --merge "${weak[@]}" "${weak[1]}" ./*.flac | is_joined 4
}

@test "a plain pipeline joins, passes no soft record on, and keeps the script and channel" {
    for hour in 1 2 3 4; do
        copy "$hour" CA07 'ВСЕМ СУДАМ. БУЙ В 64-10С 033-20В ПОГАШЕН ДО ОСОБОГО УКАЗАНИЯ' --cyrillic --ebn0 1.5
    done
    for file in *.wav; do nvx-demod --khz 490 "$file"; done | nvx-fec --soft --cyrillic |
        nvx-frame | nvx-merge >out
    jq -se 'all(.type == "message") and (last | .id == "CA07" and .khz == 490 and .copies > 1 and
        .script == "cyrillic" and .cer <= 4 and (.text | test("СУДАМ|ПОГАШЕН")))' out
}

@test "nvx-receive joins by default, and the joined message is stored and alerts" {
    sox "${weak[@]}" night.wav
    nvx-receive --state s --json --file night.wav >shown
    jq -se 'all(.type != "soft")' shown
    nvx-store --state s list | jq -se 'length == 1 and (.[0] | .id == "GD42" and .cer <= 4 and .copies > 1)'
    contains "$(nvx-alert --state s --list)" GD42
}

@test "strong repeats give no extra record, and --once gives each message once" {
    for hour in 1 5; do
        copy "$hour" GA00 "$TEXT" --ebn0 15
        copy $((hour + 1)) GA43 'BUOY UNLIT. KEEP CLEAR OF THE BANK' --ebn0 15
    done
    for file in *.wav; do nvx-demod "$file"; done | nvx-fec --soft | nvx-frame >records
    same "$(nvx-merge records | jq -r .id | paste -sd' ')" 'GA00 GA43 GA00 GA43'
    same "$(nvx-merge --once records | jq -r '"\(.id) \(.copies)"' | paste -sd' ')" 'GA00 2 GA43 2'
}

@test "a bad soft record is reported, and --soft needs records" {
    run -1 nvx-merge <<<'{"type":"soft","costs":"AAA"}'
    contains "$output" 'line 1: "costs" is not 35 base64 digits for each symbol'
    run -2 nvx-fec --soft --text </dev/null
}

@test "a digit in which every copy differs is never dropped without a mark" {
    local hour=0
    for digit in 2 5 7 8 3; do
        hour=$((hour + 1))
        printf 'ZCZC SA10\nSLOT 1314 BUOY 5 OF THE NORTH BANK IS UNLIT.\nSLOT 1%s14 BUOY 6 OF THE NORTH BANK IS UNLIT.\nNNNN\n' $digit |
            nvx-mod --ebn0 $((hour == 2 ? 3 : 5)) --seed $hour | nvx-demod --start "2026-01-01T0$hour:00:00Z" |
            nvx-fec --soft | nvx-frame
    done | nvx-merge | jq -se 'length >= 4 and all(.text | test("SLOT 114") | not)'
}
