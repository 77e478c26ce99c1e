#!/usr/bin/env bats
# Numbered titles are those of the type tests in CCS guideline I-01, table 7.2.
load helpers
load ship

setup() {
    isolate
}

teardown() {
    stop_served
}

# verdicts [OPTION...]: the error rate of each copy that passes, with u for an update.
verdicts() {
    nvx-filter "$@" | field '"\(.cer)\(if .update then "u" else "" end)"'
}

@test "the rules for copies, letters and time hold for random cases" {
    unit repeat
}

@test "8.2.1 exclusion of stations" {
    same "$(notes {A..Z}A01 | nvx-filter | field .station)" "$(echo {A..Z})"
    same "$(notes {A..Z}A01 | nvx-filter --stations 'e, g-i' | field .station)" "E G H I"
    same "$(notes GD01 GA00 ED01 | nvx-filter --stations E | field .id)" ED01
}

@test "8.2.2 exclusion of message categories" {
    same "$(notes G{A..Z}01 | nvx-filter | field .subject)" "A B C D E F H J K L V Z"
    same "$(notes G{A..Z}01 | nvx-filter --subjects AG 2>errors | field .subject)" "A B D G L"
    contains "$(<errors)" "cannot be excluded: keeping BDL"
}

@test "serial 00 from a chosen station passes whatever its subject, its errors and how often" {
    same "$({ copy GX00 0 0; copy GX00 0 0; copy GX00 2 1; copy GX00 40 2; } | verdicts --state s)" \
        "0 0 2 40"
}

@test "choices are saved apart for each port and frequency" {
    nvx-filter --state s --save --stations EG
    nvx-filter --state s --save --khz 490 --stations K
    nvx-filter --state s --save --subjects ABDL
    nvx-filter --state s --save --port printer --khz 518 --stations G
    notes {E,G,K}A01 GE01 >on-518
    sed 's/{/{"khz":490,/' on-518 >on-490
    same "$(cat on-518 on-490 | nvx-filter --state s | field '"\(.id)/\(.khz)"')" \
        "EA01/518 GA01/518 KA01/490"
    same "$(nvx-filter --state s --port printer on-518 | field .id)" "GA01 GE01"
    same "$(NVX_STATE=s nvx-filter --port ins on-518 | field .id)" "EA01 GA01 KA01 GE01"

    nvx-filter --state s --reset --khz 490
    same "$(nvx-filter --state s on-490 | field .id)" "EA01 GA01"
}

@test "a choice on the command line is for that run and frequency only" {
    same "$({ notes EA01; copy EA02 0 0 '"khz":490'; } |
        nvx-filter --state s --khz 490 --stations G | field .id)" EA01
    same "$(copy EA02 0 0 '"khz":490' | nvx-filter --state s | field .id)" EA02
}

@test "--show lists what is chosen and excluded, with subject names" {
    nvx-filter --state s --save --port ins --khz 4209,5 --stations A-W --subjects ABDLG
    run -0 nvx-filter --state s --show --port ins --khz 4209.5
    same "${lines[0]}" "Port ins, 4209.5 kHz"
    contains "$output" "stations excluded  XYZ"
    contains "${output%subjects excluded*}" "G  AIS messages"
    contains "${output#*subjects excluded}" "C  ice reports"
    same "$(nvx-filter --state s --show | grep -c ^Port)" 4
}

@test "a saved choice reaches a running filter at once" {
    serve nvx-filter --state s
    notes EA01 >&5
    eventually has_lines 1 out
    nvx-filter --state s --save --stations G
    notes EA02 GA02 >&5
    finish
    same "$(field .id <out)" "EA01 GA02"
}

@test "without a named folder it touches no disk, and --save says where it saved" {
    same "$(notes GA01 GA01 | nvx-filter | field .id)" GA01
    prints '' ls -A
    run -0 nvx-filter --save --stations G
    contains "$output" "--state $XDG_STATE_HOME/nvx"
    [ -s "$XDG_STATE_HOME/nvx/nvx.db" ]
}

@test "8.5.1 erasure of oldest message identifications" {
    { many 1 1 490; many 1 1001; } | nvx-filter --state s >/dev/null
    same "$({ many 2 3; many 1 1 490; many 1001 1001; many 1 1; } | nvx-filter --state s |
        field .text)" "NUMBER 1"
}

@test "8.5.2 erasure of message identifications/storage time" {
    same "$(for hours in 0 4 65 66 70; do copy GA01 0 $hours; done | nvx-filter | field .received)" \
        "$(at 0) $(at 66)"
    same "$({ copy GA01 3 0; copy GA01 0 60; copy GA01 0 67; } | verdicts)" "3 0u 0"
}

@test "8.5.3 storage of message identifications" {
    same "$({ copy GA01 0 0; copy GA01 0 4 '"khz":490'; copy GA02 0 4; copy GA01 0 4; } |
        nvx-filter | field '"\(.id)/\(.khz)"')" "GA01/518 GA01/490 GA02/518"
}

@test "8.5.4 reception of messages with character errors" {
    same "$(for errors in 33 33 20 25 5 4 4 5 1 0 0; do copy GA01 $errors 0; done | verdicts)" \
        "33 20 5 4 1u 0u"
}

@test "8.5.5 unsatisfactory reception" {
    same "$({ copy GA01 34 0; copy GA01 33 4; } | verdicts)" 33
    same "$({ copy GA01 3 0 '"worst_s":5.1'; copy GA01 3 4; copy GA01 2 8; } | verdicts)" "3 3 2u"
    same "$({ copy GA01 3 0 '"worst_s":5'; copy GA01 3 4; copy GA01 2 8; } | verdicts)" "3 2u"
}

@test "8.5.6 power-off check" {
    nvx-filter --state s --save --stations G
    serve nvx-filter --state s
    { copy GA01 0 0; echo '{"type":"mark"}'; } >&5
    eventually has_lines 2 out
    stop_served
    same "$({ copy GA01 0 4; copy EA01 0 4; copy GA02 0 4; } | nvx-filter --state s | field .id)" GA02
}

@test "a copy cut short holds back neither a longer nor a whole one" {
    same "$({
        copy GA01 0 0 '"end":"lost"' 40
        copy GA01 0 1 '"end":"lost"' 30
        copy GA01 0 2 '"end":"lost"' 70
        copy GA01 20 3
        copy GA01 0 4
        copy GA01 0 5 '"end":"lost"' 90
    } | nvx-filter | field '"\(.chars)/\(.update)"')" "40/null 70/null 100/null 100/null"
}

@test "the same identity with another text is a new message" {
    for text in 'WRECK AT 54-10N' 'WRECK AT 54-70N' 'WRECK AT 54-10N'; do
        message GA01 "$text"
    done >records
    same "$(nvx-filter records | field .text)" "WRECK AT 54-10N WRECK AT 54-70N"
}

@test "recordings may come in any order" {
    same "$(for hours in 100 96 0 104 4; do copy GA01 0 $hours; done | nvx-filter | field .received)" \
        "$(at 100) $(at 0)"
}

@test "each port has its own repeats, and its own updates" {
    same "$(copy GA01 3 0 | verdicts --state s)" 3
    copy GA01 0 4 | nvx-filter --state s >update
    same "$(field .update <update)" true
    prints 0 verdicts --state s --port printer <update
    prints '' verdicts --state s --port printer <update
}

@test "a message that the reader never took is not remembered" {
    notes GA01 GA02 GA03 >records
    mkfifo pipe
    nvx-filter --state s records >pipe 3>&- &
    served=$!
    exec 6<pipe
    read -r _ <&6
    eventually sh -c 'sqlite3 s/nvx.db "SELECT id FROM cache_identities" | grep GA01'
    exec 6<&-
    wait $served
    same "$(nvx-filter --state s records | field .id)" "GA02 GA03"

    notes GA04 >records
    run -1 sh -c 'nvx-filter --state s records >/dev/full'
    same "$(nvx-filter --state s records | field .id)" GA04
}

@test "a message that nvx-store had not yet stored when it was killed passes again" {
    notes GA01 >records
    nvx-store --state archive add </dev/null
    lock archive
    mkfifo pipe
    nvx-store --state archive add <pipe 3>&- 6>&- &
    served=$!
    { cat records; echo 'bad, to show that the message is past'; } |
        nvx-filter --state s >pipe 2>errors 3>&- 6>&- &
    eventually test -s errors
    stop_served
    wait $! || true
    unlock
    same "$(nvx-filter --state s records | field .id)" GA01
}

@test "HF text and SafetyNET pass any choice, and SafetyNET any error rate" {
    {
        message HF 'PLAIN TEXT' '{"service":"unframed","khz":8416.5}'
        for text in 'MAYDAY R___Y ___ ___KING' 'MAYDAY RELAY ALL SINKING'{,}; do
            message 12 "$text" '{"service":"safetynet"}'
        done
    } >records
    same "$(verdicts --stations G records)" "0 38 0"
    same "$(message 13 'SENT WEEKS AGO' '{"service":"safetynet","update":true}' | verdicts)" 0u
}

@test "--why gives the reason for each message dropped" {
    { notes EA01 GX01; copy GA01 34 0; copy GA01 0 0; copy GA01 0 4; } |
        nvx-filter --why --stations G 2>errors >/dev/null
    same "$(<errors)" "nvx-filter: dropped EA01 on 518 kHz: station E is excluded
nvx-filter: dropped GX01 on 518 kHz: subject X is excluded
nvx-filter: dropped GA01 on 518 kHz: its error rate is 34 %, above 33 %
nvx-filter: dropped GA01 on 518 kHz: a repeat, no better than the copy of $(at 0)"
}

@test "other records and fields pass, however they are cut, and a bad one is reported" {
    { echo '{"type":"dsc","a":[1]}'; echo '{"id":"G*01"}'; copy GA01 0 0 '"x":4.2'; } >records
    run -1 --separate-stderr nvx-filter records
    same "${lines[0]}" '{"type":"dsc","a":[1]}'
    same "$(field .x <<<"$output")" 4.2
    same "$(dribble 7 <records | nvx-filter 2>errors)" "$output"
    contains "$(<errors)" "standard input: line 2:"
}

@test "messages pass, once each, when the state cannot be used" {
    touch file
    notes GD01 GD01 >records
    run -1 --separate-stderr nvx-filter --state file/s records
    same "$(field .id <<<"$output")" GD01
    run -1 nvx-filter --state file/s --save --stations G
    contains "$output" "Not a directory"
}

@test "wrong usage" {
    run -2 nvx-filter --stations G7
    contains "$output" "--stations takes letters"
    run -2 nvx-filter --subjects Z-A
    run -2 nvx-filter --port radio
    run -2 nvx-filter --save
    run -2 nvx-filter --state ''
}
