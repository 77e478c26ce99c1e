#!/usr/bin/env bats
# Files as people save them. conf.bats has the same for the configuration.
load helpers

setup() {
    isolate
}

# however_saved FILE EXPECTED COMMAND...: the command reads ./saved.
however_saved() {
    local form
    { printf '\xef\xbb\xbf' && cat "$1"; } >bom
    sed 's/$/\r/' "$1" >windows
    tr '\n' '\r' <"$1" >mac
    iconv -f UTF-8 -t UTF-16 windows >notepad
    iconv -f UTF-8 -t UTF-16BE "$1" >unmarked
    { echo && sed G "$1"; } >spaced
    head -c -1 "$1" >unended
    for form in "$1" bom windows mac notepad unmarked spaced unended; do
        cp "$form" saved
        same "$form: $("${@:3}" 2>&1)" "$form: $2"
    done
}

records() {
    nvx-filter saved | jq -r '"\(.id) \(.khz) \(.text)"' | paste -sd,
}

broadcasts() {
    nvx-tune --schedule saved --list | sed -E 's/[0-9-]*T([0-9:]*):00Z/\1/g; s/  */ /g' | sort |
        paste -sd,
}

stations() {
    mkdir -p xdg-config/nvx
    cp saved xdg-config/nvx/stations.tsv
    nvx-filter --list --position 54,-1 --now 2026-03-14 | tail -n +2 | tr -s ' '
}

@test "a terminal's colours in a log are no part of the text, however they arrive" {
    printf '\033[1;31mZCZC\033[0m GA42\n\033[32mBUOY\033[m\033[K 54-30N \033[5 NM]\nNNNN\033[' >log
    for size in 1 3 511; do
        same "$(dribble $size <log | nvx-frame | jq -r '"\(.id) \(.text)"')" 'GA42 BUOY 54-30N [5 NM]'
    done
}

@test "records mean the same however they were saved" {
    { message ga42 'BJØRN BANK' '{"khz":"4209,5"}' && message KD00 RAFT; } >file
    however_saved file 'GA42 4209.5 BJØRN BANK,KD00 518 RAFT' records
}

@test "a schedule means the same from an editor, a web page or a spreadsheet" {
    local expected='01:40 02:20 8416.5 Bjørn, North,23:55 00:25 4210 South Point'
    printf '%s\n' '1:40 0220 8416,5 Bjørn, North' '23:55 00:25 4210 South Point' >typed
    however_saved typed "$expected" broadcasts
    sed $'s/ /\xc2\xa0/g' typed >copied
    printf '%s\n' Start,End,kHz,Station '01:40,02:20,8416.5,"Bjørn, North"' ,,, \
        '23:55,00:25,4210,South Point,' >commas
    printf '%s\n' '"start";"end"' '"01:40";"02:20";"8416,5";"Bjørn, North"' \
        '23:55;00:25;4210;South Point;' >semicolons
    for file in copied commas semicolons; do
        cp $file saved
        same "$(broadcasts 2>&1)" "$expected"
    done
}

@test "a station list means the same from an editor, a web page or a spreadsheet" {
    local expected=' 518 G 60 000 07:50 Bjørn Point, Northland'
    printf '518\ti\tg\tBjørn Point\tNorthland\t55,0\t-1,0\t\t0750,1150\n' >typed
    however_saved typed "$expected" stations
    sed $'s/-/\xe2\x88\x92/; s/ /\xc2\xa0/' typed >copied
    printf '%s\n' frequency_khz,navarea '518,I,G,Bjørn Point,Northland,55.0,"-1,0",,"0750,1150"' \
        ,,,, >commas
    tr '\t' ';' <typed >semicolons
    for file in copied commas semicolons; do
        cp $file saved
        same "$(stations 2>&1)" "$expected"
    done
}

@test "a decimal comma among commas is refused, not misread" {
    echo '01:40,02:20,8416,5,North Cape' >saved
    run -1 nvx-tune --schedule saved --list
    contains "$output" 'line 1: if commas separate the fields, a number with a decimal comma needs quotes'
    echo '518,I,G,North Cape,Northland,54,5,1,25' >saved
    contains "$(stations 2>&1)" 'line 1: if commas separate the columns, a number with a decimal comma needs quotes'
}

@test "a spreadsheet's error at the start of a row is no comment" {
    local cell
    for cell in '#N/A' '"#N/A"' '#REF!' '#DIV/0!' '#NAME?' '#NV' '#WERT!'; do
        printf '%s\n' '#NB! Summer' '# N/A' '#01:40;02:20;4210' "$cell;02:20;8416.5;North Cape" >saved
        run -1 nvx-tune --schedule saved --list
        same "$output" 'nvx-tune: saved: line 4: the start is not a time such as 01:40 or 01:40:30'
        printf '%s\n' '#518;I;G;Old Cape;Northland;55;1' "$cell;I;G;North Cape;Northland;55;1" >saved
        same "$(stations 2>&1 | grep -o 'line.*')" 'line 2: the frequency is not a number of kHz'
    done
}

@test "a station list with the longitude first is refused, not misread" {
    printf '%s\n' frequency_khz,navarea,B1,name,country,longitude,latitude 518,I,G,Cape,Land,55,1 >saved
    mkdir -p xdg-config/nvx
    cp saved xdg-config/nvx/stations.tsv
    run -1 --separate-stderr nvx-filter --list --position 54,-1 --now 2026-03-14
    same "$(tail -n +2 <<<"$output")" ''
    # shellcheck disable=SC2154
    contains "$stderr" 'line 1: the latitude must come before the longitude'
}

@test "a schedule may have every field in quotes, and a station may begin with a digit" {
    printf '%s\n' '"start","end","kHz","station"' '"01:40","02:20","8416,5","Boston, NMF #2"' \
        '01:41,02:20,4210,5th District' '01:42 , 02:20 , 8416.5,17 Mile Point' \
        '"01:43";"02:20";"4210";"Guam; NRV" # also on 12579' '01:44,02:20,4210,"5 Cape"' >saved
    run -0 nvx-tune --schedule saved --list
    same "$(cut -c45- <<<"$output" | tr -s ' ' | sort | paste -sd'|')" \
        ' 4210 5 Cape| 4210 5th District| 4210 Guam; NRV| 8416.5 17 Mile Point| 8416.5 Boston, NMF #2'
    echo '"518","I","G","North; Cape","Northland","54.5","1.25"' >saved
    contains "$(stations 2>&1)" 'North; Cape'
}
