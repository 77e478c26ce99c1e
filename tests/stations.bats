#!/usr/bin/env bats
# The station list: naming senders, listing stations, and choosing them by range.
# shellcheck disable=SC2030,SC2031
load helpers
load bridge

setup() {
    isolate
    north_sea='54N 001E'
}

# sender ID TEXT [OPTION...]: that line of the heading.
sender() {
    message "$1" "$2" "{\"khz\":${khz:-518}}" | nvx-print --width 0 "${@:3}" | sed -n 3p
}

# passed [OPTION...]: the letters that come through, of Cullercoats, Pinneberg and Corsen.
passed() {
    printf '{"id":"%sA00","text":"BUOY"}\n' G S A | nvx-filter "$@" | jq -j .station
}

# own_list ROW...: with | for tabs.
own_list() {
    mkdir -p xdg-config/nvx
    printf '%s\n' "$@" | tr '|' '\t' >xdg-config/nvx/stations.tsv
}

# The bridge gave the North Sea position so many seconds ago.
bridge_said() {
    sentence GPRMC,100000,A,5400.00,N,00100.00,E,0.0,0.0,140326,,,A | nvx-ins --state state
    sqlite3 state/nvx.db "UPDATE settings SET value = json_set(value, '$.uptime',
        (value ->> 'uptime') - $1) WHERE name = 'ship.position'"
}

@test "the heading names the sender by position, with distance and bearing, and the subject" {
    same "$(message GB42 GALE | nvx-print --width 0 --position "$north_sea" | sed -n 3,4p)" \
        $'From Cullercoats, 107 NM, bearing 308\nMeteorological warning'
    same "$(sender GA42 BUOY --position 36,-7)" 'From Tarifa, 70 NM, bearing 088'
    same "$(khz=490 sender UA42 BUOY --position "$north_sea")" 'From Cullercoats, 107 NM, bearing 308'
    same "$(sender CA42 BUOY --position 72,20)" 'From Vardo, 235 NM, bearing 109'
}

@test "a NAVAREA or a name in the text makes a sender likely, and both make it sure" {
    same "$(sender GA42 BUOY --navarea ii)" 'Probably from Tarifa'
    same "$(sender UA42 $'MONDOLFO\nRADIO')" 'Probably from Mondolfo'
    same "$(sender RA42 $'LA\nMADDALENA RADIO' --navarea 3)" 'From La Maddalena'
    same "$(sender LA42 'ПРИП АРХАНГЕЛЬСК 7')" 'Probably from Arkhangelsk'
    same "$(khz=486 sender QA21 '上海海岸电台')" 'Probably from Shanghai'
}

@test "doubt about the sender is said" {
    contains "$(sender GA42 BUOY)" 'Sender uncertain: one of '
    contains "$(sender GA42 'TARIFAS')" 'Sender uncertain: one of '
    same "$(sender PA42 BUOY --position 24,120)" 'Sender uncertain: Keelung or Linyuan'
    same "$(sender GA42 'TOW TO TARIFA' --position "$north_sea")" 'Sender uncertain: Tarifa or Cullercoats'
    same "$(khz=4209.5 sender OA42 BUOY --position 36,20)" 'Sender uncertain: Honolulu is far off'
    same "$(sender ZA42 BUOY --position "$north_sea")" 'Sender not in the station list'
}

@test "--senders adds the same to records, and drops nothing" {
    { message GA42 '****' && message ZA42 A && echo '{"type":"status"}'; } >in
    same "$(nvx-filter --senders --position "$north_sea" in in | jq -c '.sender | [.certainty, .name, .distance_nm]' |
        tail -n 3)" $'["sure","Cullercoats",107]\n["unlisted",null,null]\n[null,null,null]'
    [ ! -e xdg-state ]
}

@test "stations in range are listed nearest first, with their next slots" {
    run -0 nvx-filter --list --position "$north_sea" --range 190 --khz 518 --now 2026-03-14T22:35Z
    same "$(tr -s ' ' <<<"$output")" ' kHz B1 NM Bearing Slot, UTC Station
 518 G 107 308 01:00 Cullercoats, United Kingdom
 518 P 148 114 22:30 now Den Helder, Netherlands
 518 T 182 158 23:10 Oostende, Belgium
 518 V 182 158 23:30 Oostende, Belgium'
    contains "$(nvx-filter --list --navarea IX --khz 4209.5 --now 2026-03-14T12:00Z)" '07:50      Ismailia'
    contains "$(nvx-filter --list --position 0,-30 2>&1)" 'no listed station is within 400 NM'
    run -2 nvx-filter --list
    run -2 nvx-filter --list --position 95N
    run -2 nvx-filter --list --navarea 22
}

@test "stations are chosen by range, in place of letters" {
    same "$(passed --position "$north_sea" --range 200)" G
    same "$(passed --position "$north_sea" --range 300)" GS
    export NVX_STATE=state
    nvx-filter --stations A --save
    nvx-filter --range 200 --position "$north_sea" --save
    same "$(passed)$(passed --port printer)" GGSA
    contains "$(nvx-filter --show --port store --khz 518)" '200 NM from 54-00.00N 001-00.00E'
    same "$(sender GA42 BUOY)" 'From Cullercoats, 107 NM, bearing 308'
    nvx-filter --stations SA --save
    same "$(passed)" SA
    nvx-filter --range 200 --khz 518 --save
    same "$(passed)" G
    nvx-filter --reset
    same "$(passed)" GSA
}

@test "range follows the bridge's position, widens as that ages, and then excludes nothing" {
    export NVX_STATE=state
    nvx-filter --position 48,-5 --range 200 --save
    same "$(passed)" A
    bridge_said 0
    same "$(passed)" G
    bridge_said $((3 * 3600))
    same "$(passed)" GS
    bridge_said $((13 * 3600))
    same "$(passed)" GSA
    contains "$(nvx-filter --show --port store)" 'no recent position'
    nvx-filter --position 48,-5 --save
    same "$(passed)" A
}

@test "range lets through whatever could be from a station close by" {
    same "$(passed --range 50 2>/dev/null)" GSA
    own_list '518|I|G|Far||58|1' '518|I|G|Near||54|2' '518|X|S|Antipodes||-40|170' '518|I|A|Far||58|1'
    same "$(passed --range 50 --position "$north_sea")" GS
    own_list '518|I|Q|Near||54|2|||unconfirmed' '518|I|A|Far||58|1'
    same "$(passed --range 50 --position "$north_sea")" GSA
    own_list '518|I|A|Near||54N|2' '518|I|A|Far||58|1'
    same "$(passed --range 50 --position "$north_sea" 2>errors)" GSA
    contains "$(<errors)" 'stations.tsv: line 1: the position is not'
}

@test "a user's own list overrides the supplied one, also as a spreadsheet saves it" {
    own_list 'Frequency_kHz|navarea|B1|name|country|latitude|longitude' '' \
        '518,0|1|g|"Bjørn Point"|Nowhere|55,0|1,0'
    sed 's/$/\r/' xdg-config/nvx/stations.tsv | iconv -t UTF-16 -f UTF-8 >saved
    mv saved xdg-config/nvx/stations.tsv
    same "$(sender GA42 BUOY --position "$north_sea")" 'From Bjørn Point, 60 NM, bearing 000'
}

@test "an installed program finds the list beside it, and prints without one" {
    mkdir -p a/b/opt/bin a/b/opt/share/nvx
    cp "$(command -v nvx-print)" a/b/opt/bin
    message UA42 MONDOLFO >in
    run -0 a/b/opt/bin/nvx-print in
    contains "$output" 'no stations.tsv is installed'
    contains "$output" MONDOLFO
    cp "$ROOT/share/stations.tsv" a/b/opt/share/nvx
    contains "$(a/b/opt/bin/nvx-print in)" 'Probably from Mondolfo'
}

@test "the supplied list has all the facts of the reference" {
    need_shared
    grep -v '^#' "$ROOT/share/stations.tsv" | cut -f 1-7 | cmp - "$SHARED/reference/stations.tsv"
}
