#!/usr/bin/env bats
# Every program finds the same state folder, position and choices, and misreads no option.
load helpers

setup() {
    isolate
    mkdir -p "$XDG_CONFIG_HOME/nvx"
    CONF=$XDG_CONFIG_HOME/nvx/nvx.conf
}

teardown() {
    [ -z "${receiver:-}" ] || { kill "$receiver" && wait "$receiver"; } || true
}

default_conf() {
    printf '%s\n' "$@" >"$CONF"
}

ins_mask() {
    # shellcheck disable=SC2016
    echo '$INCRQ,NRM*3A' | nvx-ins "$@" | grep 'NRM,3,2,' | cut -d, -f4
}

@test "every program follows the state folder of the default nvx.conf, and of --config" {
    default_conf 'state = ~/ship'
    message GD02 'MAN OVERBOARD' | nvx-store --state ship add | nvx-alert --state ship >/dev/null
    same "$(nvx-store list | jq -r .id)" GD02
    contains "$(nvx-filter --show)" "state folder       $HOME/ship"$'\n'"  folder set by      $CONF"
    mv "$CONF" other.conf
    same "$(nvx-alert --config other.conf --list | jq -r .kind)" sar
    mv other.conf "$CONF"
    run -0 nvx-alert --ack
    same "$output" ""
    run -1 grep -v acknowledged <(nvx-alert --state ship --list)
    [ ! -e "$XDG_STATE_HOME" ]
}

@test "NVX_STATE keeps a script off the folder of the default nvx.conf, with a note" {
    default_conf "state = $PWD/ship"
    contains "$(NVX_STATE=other nvx-receive --dry-run)" "--state $PWD/ship"
    message GA42 TEXT | NVX_STATE=other nvx-store add 2>note >/dev/null
    contains "$(<note)" "using the folder other, although"
    [ -e other/nvx.db ]
    [ ! -e ship ]
    NVX_STATE=other run -0 nvx-filter --config xdg-config/nvx/nvx.conf --show
    contains "$output" "state folder       $PWD/ship"
    contains "$(NVX_STATE=other nvx-filter --state third --show)" "state folder       third"
}

@test "a filter reads neither nvx.conf nor the database unless one is named" {
    default_conf 'state = ship' '[store]' 'stations = E'
    message GA01 BUOY >records
    for program in nvx-{filter,print,alert,ins}; do
        contains "$("$program" records)" GA01
    done
    [ ! -e ship ]
    contains "$(nvx-filter --state elsewhere records)" GA01
    run -0 nvx-filter --state ./ship/ records
    run -0 nvx-filter --config "$CONF" --why records
    same "$output" 'nvx-filter: dropped GA01 on 518 kHz: station G is excluded'
}

@test "a mistake in the default nvx.conf does not hide an alert" {
    message GD02 'MAN OVERBOARD' | nvx-alert --state ship >/dev/null
    default_conf '[store]' 'range = 1,000' '[nonsense]' 'state = wrong' '[station]' 'state = ship'
    run -0 nvx-alert --list
    contains "$output" 'line 2: range'
    contains "$output" '"kind":"sar"'
    run -2 nvx-alert --config "$CONF" --list
    run -1 nvx-alert --config missing --list
}

@test "the bridge gets the mask that a range makes, and is sent only those stations" {
    nvx-filter --state s --port ins --position 50.1,-2.2 --range 100 --save
    contains "$(nvx-filter --state s --port ins --khz 518 --show)" 'stations chosen    EKYZ'
    same "$(ins_mask --state s)" 03000410
    { message EA01 NEAR; message GA01 FAR; } | nvx-store --state s add >/dev/null
    # shellcheck disable=SC2016
    same "$(echo '$INCRQ,NRX*2F' | nvx-ins --state s | grep CRNRX | cut -d, -f5)" EA01
    default_conf 'state = t' 'position = 50.1,-2.2' '[bridge]' 'port = /dev/null' 'range = 100'
    same "$(ins_mask --state t)" 03000410
}

@test "the position in nvx.conf is known to every program" {
    default_conf 'state = s' 'position = 50.1,-2.2' '[safetynet]' 'udp = 15005' 'navareas = 19'
    message EA01 'WRECK IN 50-06N 002-00W' >records
    contains "$(nvx-filter --list)" Niton
    contains "$(nvx-print --state s records)" 'From Niton, 46 NM'
    same "$(nvx-geo --state s --records records | jq .distance_nm)" 7.7
    run -0 nvx-egc --show
    contains "$output" '50-06.00N 002-12.00W'
    contains "$output" "navareas set by $CONF"
}

@test "--show says where each value came from, and --save says what overrides it" {
    run -0 nvx-filter --show --port store
    contains "$output" 'stations set by    the default'
    nvx-filter --save --subjects ABDL --position 54,1
    default_conf '[store]' 'stations = E'
    run -0 nvx-filter --show --port store
    contains "$output" "stations set by    $CONF"
    contains "$output" 'subjects set by    the saved choice'
    contains "$output" 'position set by    nvx-filter --save'
    contains "$(nvx-filter --show --stations K)" 'stations set by    the command line'
    run -0 nvx-filter --save --stations G
    contains "$output" "saved, but $CONF overrides it"
}

@test "the warnings of nvx.conf are those that alert" {
    default_conf 'state = s' '[alerts]' 'warnings = met'
    run -0 nvx-alert --warnings all --save
    contains "$output" "saved, but $CONF overrides it"
    { message GA01 BUOY; message GB02 GALE; } | nvx-alert --state s >/dev/null
    same "$(nvx-alert --list | jq -r .kind)" meteorological
}

@test "a command that only looks does not create a mistyped folder" {
    run -1 nvx-store --state typo check
    contains "$output" 'there is no database in typo'
    for command in 'nvx-store list' 'nvx-alert --ack' 'nvx-filter --show'; do
        # shellcheck disable=SC2086
        run -0 $command --state typo
        contains "$output" typo
    done
    [ ! -e typo ]
}

@test "nvx-receive says what it excludes, and --subjects keeps it" {
    printf 'ZCZC EG01\nAIS OFF AIR\nNNNN\n' | nvx-mod --output ais.wav
    run -0 nvx-receive --file ais.wav --state s
    contains "$output" '518 kHz: the store excludes subjects GIMNOPQRSTUWXY'
    run -0 nvx-receive --file ais.wav --state s --subjects A-Z
    [[ $output != *excludes* ]]
    same "$(nvx-store --state s list | jq -r .id)" EG01
}

@test "a number with two readings is refused with both" {
    run -2 nvx-filter --range 1,000
    contains "$output" 'could mean 1000 or 1;'
    run -0 nvx-geo --position 50,-2 --within 10.345 /dev/null
    for command in 'nvx-filter --range 1.000' 'nvx-geo --within 2,500' 'nvx-mod --centre 1,700' \
        'nvx-tune --wait 1,800' 'nvx-frame --khz 518,490' 'nvx-demod --rate 2400,000' \
        'nvx-receive --dry-run --centre -1,500' 'nvx-demod --save d --save-limit 2.000'; do
        # shellcheck disable=SC2086
        run -2 $command </dev/null
        contains "$command: $output" 'could mean'
    done
    for lines in '[store]|range = 1,000 NM' '[receiver 4,209]' 'patience = 1.200'; do
        tr '|' '\n' <<<"$lines" >nvx.conf
        run -2 nvx-receive --config nvx.conf --dry-run
        contains "$output" 'could mean'
    done
    for option in '--khz 4209,5' '--khz 4209,500' '--khz 518.000' '--range 1,5' '--range 100.000'; do
        # shellcheck disable=SC2086
        nvx-filter $option </dev/null
    done
}

@test "an option that has no effect gets a note, and the program still works" {
    for command in 'nvx-print --baud 9600' 'nvx-print --charset nonsense' 'nvx-filter --now today' \
        'nvx-filter --khz 490' 'nvx-filter --reset --stations E' 'nvx-store list --all' \
        'nvx-alert --ack --sounder default' 'nvx-ins --show --once' 'nvx-egc --show --why'; do
        # shellcheck disable=SC2086
        run -0 $command </dev/null
        contains "$command: $output" 'has no effect'
    done
    run -0 nvx-filter --stations E --stations G </dev/null
    contains "$output" "'G' replaces 'E'"
    run -2 nvx-filter --sta=E
    contains "$output" '--sta is ambiguous: it could be --stations or --state'
}

@test "--since takes an age or a day, counted from --now" {
    local now=2026-03-14T09:00Z
    {
        message GA01 ONE '{"received":"2026-03-12T23:00:00Z"}'
        message GA02 TWO '{"received":"2026-03-13T01:00:00Z"}'
        message GA03 THREE '{"received":"2026-03-13T22:00:00Z"}'
        message GA04 FOUR '{"received":"2026-03-14T08:45:00Z"}'
    } | nvx-store --now $now add >/dev/null
    for case in 2d:4 yesterday:3 12h:2 '12 hours ago:2' today:1 30m:1 now:0; do
        same "${case%:*}:$(nvx-store list --since "${case%:*}" --now $now | wc -l)" "$case"
    done
    for wrong in 12 1mo 1,5h -1h; do
        run -2 nvx-store list --since "$wrong"
    done
}

@test "a position may be a Maidenhead locator, and a range covers its whole square" {
    contains "$(nvx-filter --show --position jn58TD)" '48-08.75N 011-37.50E'
    contains "$(nvx-filter --show --position GF15)" '34-30.00S 057-00.00W'
    run -2 nvx-filter --position ZZ99
    message EA01 'WRECK IN 50-02N 001-58W' >records
    run -0 nvx-geo --records --within 5 --position 50.5,-1 records
    same "$output" ""
    contains "$(nvx-geo --records --within 5 --position IO90 records)" EA01
    nvx-filter --state s --save --position IO90
    contains "$(nvx-geo --records --within 5 --state s records)" EA01
}

@test "an option is spelt and read alike in every program that has it" {
    printf 'ZCZC EA01\nBUOY UNLIT\nNNNN\n' | nvx-mod --center 1700 --output mono.wav
    sox mono.wav stereo.wav remix 0 1
    contains "$(nvx-decode --channel right --center 1700 --position 50.1,-2.2 stereo.wav)" 'From Niton, 46 NM'
    same "$(nvx-decode --json --navarea I mono.wav | jq -r '.sender.name | values')" Niton
    contains "$(nvx-decode --dry-run --cyrillic mono.wav)" 'nvx-fec --cyrillic'
    contains "$(nvx-receive --dry-run --cyrillic --within 100)" '--range 100'
    same "$(nvx-receive --file mono.wav --start 2026-03-14T09:21Z --navarea 1 | grep -c '09:21\|Niton')" 2
    echo 'ШТОРМ' | nvx-mod --cyrillic | nvx-demod >bits
    contains "$(nvx-fec --text --script cyrillic bits)" ШТОРМ
    contains "$(nvx-fec --text --cyrillic bits)" ШТОРМ
    same "$(nvx-receive --dry-run --khz 518,490 --iq --dial 500 | grep -o 'demod --khz [0-9]* --dial 500' | xargs)" \
        'demod --khz 518 --dial 500 demod --khz 490 --dial 500'
    contains "$(nvx-filter --show --within 100)" '100 NM'
    message EA01 'WRECK IN 50-02N 001-58W' >records
    run -0 nvx-geo --records --range 5 --position 50.5,-1 records
    same "$output" ""
    same "$(nvx-decode --json --khz 4209,500 mono.wav | jq 'select(.id).khz')" 4209.5
    run -2 nvx-decode --khz 8,414 mono.wav
    contains "$output" 'could mean 8414 or 8.414'
}

@test "a word is not silently read as a list of letters" {
    message EG01 'AIS OFF AIR' >records
    contains "$(nvx-filter --stations all --subjects ALL records)" EG01
    run -0 nvx-filter --stations none --subjects all records
    same "$output" 'nvx-filter: no station is chosen, so no warning will pass'
    run -2 nvx-filter --stations Niton records
    run -0 nvx-filter --stations NITON records
    contains "$output" "'NITON' means INOT"
    printf '[store]\nstations = Niton\n' >nvx.conf
    run -2 nvx-receive --config nvx.conf --dry-run
}

@test "a program says when the running receiver uses another folder" {
    default_conf 'state = ship'
    nvx-receive --command 'sleep 600' --raw s16 --rate 8000 >/dev/null 2>&1 3>&- &
    receiver=$!
    eventually sh -c "nvx-alert --ack 2>&1 | grep 'running with --state $XDG_STATE_HOME/nvx'"
}
