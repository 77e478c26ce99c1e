#!/usr/bin/env bats
# nvx-receive: inputs, outputs and the shell script. recover.bats has its failures.
# shellcheck disable=SC2016,SC2030,SC2031,SC2034,SC2154
load helpers
load bridge
load live
load rig
load view

two_channels() {
    samples GD07 'MAN OVERBOARD NEAR NORTH BANK' >left
    samples UA12 'BOUEE ETEINTE' --centre 1500 >right
    stereo left right >both
}

@test "with no options, messages from the default card appear and are stored" {
    samples GA42 'BUOY UNLIT' --rate 48000 >raw
    card default raw
    start nvx-receive >shown 2>log
    station=$!
    eventually grep -q NNNN shown
    stop "$station"
    contains "$(<shown)" "GA42  518 kHz"
    same "$(nvx-store list | jq -r .text)" "BUOY UNLIT"
}

@test "with no sound card it says so and gives up" {
    export ALSA_CONFIG_PATH=/dev/null
    run -1 nvx-receive
    contains "$output" "default: no such sound card"
    contains "$output" "--list-devices"
    run -1 nvx-receive --khz 518 --channel left --khz 490 --channel right
    contains "$output" "490 kHz: nvx-capture failed: default: no such sound card"
}

@test "two receivers on one card: SAR is stored, displayed, printed, sent, alerted and acknowledged" {
    two_channels
    card radios both
    serial_printer
    serial_peer
    conf '[receiver 518]' 'device = radios' 'rate = 8000' 'channel = left' \
        '[receiver 490]' 'channel = right' '[printer]' 'device = printer' \
        '[bridge]' 'port = line,38400'
    receive --config nvx.conf
    eventually is_stored "GD07 UA12"
    eventually grep -q 'MAN OVERBOARD NEAR' shown
    eventually grep -q 'MAN OVERBOARD NEAR' paper
    eventually grep -q 'UA12  490 kHz' paper
    hears 'NRX,.*,GD07,2,.*MAN OVERBOARD'
    hears 'NRX,.*,UA12,1,'
    hears 'ALR,[0-9.]*,003,A,V,'
    eventually is_alerted sar GD07
    open_view 80 24 --state s
    shows 'SEARCH AND RESCUE' 'MAN OVERBOARD NEAR'
    press a
    hears 'ALR,[0-9.]*,003,V,'
    eventually is_alerted sar ""
    # The recording has run out.
    hears 'ALR,[0-9.]*,004,A,V,'
    eventually is_alerted receiver "490 kHz 518 kHz"
    quit_view
    stop "$station"
}

@test "two cards" {
    two_channels
    card one left
    card two right
    receive --json --device one --rate 8000 --khz 518 --device two --rate 8000 --khz 4209,5
    eventually is_stored "GD07 UA12"
    stop "$station"
    same "$(jq -r 'select(.id) | "\(.id) \(.khz)"' shown | sort)" $'GD07 518\nUA12 4209.5'
}

@test "one IQ stream holds both channels, from a command or from standard input" {
    wav GA01 ONE --iq --rate 48000 --centre 14000 >a.wav
    wav UA02 TWO --iq --rate 48000 --centre -14000 >b.wav
    sox -m a.wav b.wav iq.wav
    local tuning=(--json --iq --dial 504 --khz 518 --khz 490)
    nvx-receive --once --command 'cat iq.wav' "${tuning[@]}" >shown
    same "$(jq -r '"\(.text) \(.khz)"' shown | sort)" $'ONE 518\nTWO 490'
    sox iq.wav -t s16 - | nvx-receive --file - --raw s16 --rate 48000 "${tuning[@]}" >shown
    same "$(jq -r '"\(.text) \(.khz)"' shown | sort)" $'ONE 518\nTWO 490'
}

@test "long records of two receivers never mix, nor in the script of --dry-run" {
    local mode
    wav GA01 "$(seq -f 'LEFT %g AND SO ON' 110)" --iq --rate 1000 >"it's left.wav"
    wav GA02 "$(seq -f 'RITE %g AND SO ON' 110)" --iq --rate 1000 >right.wav
    set -- --json --file "it's left.wav" --iq --khz 518 --file right.wav --iq --khz 490
    nvx-receive --state s "$@" >real
    nvx-receive --state t "$@" --dry-run | sh >script
    for mode in real script; do
        (($(grep GA01 $mode | wc -c) > 4096))
        same "$(jq -r 'select(.id) | "\(.id) \(.errors) \(.chars)"' $mode | sort)" \
            $'GA01 0 1981\nGA02 0 1981'
    done
    same "$(nvx-store --state t list | wc -l)" 2
}

@test "--join keeps lines whole that come in pieces" {
    mkfifo a b
    start nvx-receive --join a b >joined
    exec 5>a 6>b
    printf 'first ' >&5
    echo other >&6
    eventually grep -q other joined
    echo half >&5
    exec 5>&- 6>&-
    wait "$!"
    same "$(<joined)" $'other\nfirst half'
}

@test "the script of --dry-run shares an input, prints and stores" {
    two_channels
    touch paper
    nvx-receive --dry-run --state s --once --printer paper --command 'cat both' --raw s16 \
        --rate 8000 --khz 518 --channel 1 --khz 490 --channel 2 >script
    [ ! -e s ]
    contains "$(sh script)" "BOUEE ETEINTE"
    is_stored "GD07 UA12"
    same "$(grep -c NNNN paper)" 2
}

@test "each output has its own selection, and its own memory of repeats" {
    { samples AD01 ONE && samples AD01 ONE && samples BD02 TWO && samples CD03 SIX; } >raw
    serial_peer
    touch paper
    nvx-filter --state s --stations AB --save
    conf '[printer]' 'device = paper' 'stations = C' '[bridge]' 'port = line,38400' 'stations = B' \
        '[alerts]' 'stations = AC'
    radio air
    receive --config nvx.conf
    cat raw >air
    hears NRX
    eventually grep -q CD03 paper
    stop "$station"
    is_stored "AD01 BD02"
    same "$(grep -o '^.D0.' shown | paste -sd' ')" "AD01 BD02"
    same "$(grep -o '^.D0.' paper)" CD03
    is_alerted sar "AD01 CD03"
    same "$(grep NRX heard | cut -d, -f5)" BD02
}

@test "the display shows the choices and position of nvx.conf, for as long as they are in force" {
    nvx-filter --state s --save --stations K
    open_view 80 24 --state s --page masks
    shows 'stations  · · · · · · · · · · K ·'
    conf 'position = 50.1,-2.2' '[store]' 'stations = EG' '[printer]' 'device = /dev/null' \
        'range = 100' 'subjects = C'
    radio air
    receive --config nvx.conf
    shows 'stations  · · · · E · G · · · · ·' 'subjects  A B C D · · · ·' fixed \
        'Station A: excluded, by nvx.conf'
    press Space
    shows 'fixed by nvx.conf'
    press Down Down Right Right Right Right Right Right
    shows 'Station G: excluded, beyond 100 NM, by nvx.conf'
    stop "$station"
    shows 'stations  · · · · · · · · · · K ·' 'Station G: chosen'
    quit_view
}

@test "received text never reaches the shell of a command" {
    wav GD01 "') TOUCH X ('" >a.wav
    conf '[receiver]' "command = cat 'a.wav' | cat # as written" \
        '[printer]' 'command = cat >>"the paper"'
    nvx-receive --once --quiet --config nvx.conf
    contains "$(<'the paper')" "') TOUCH X ('"
}

@test "a receiver has its script, and nvx-decode the same choices" {
    wav CA01 'ВСЕМ СУДАМ' --cyrillic >russian.wav
    wav QA02 '大风警报' --chinese >chinese.wav
    nvx-receive --json --file russian.wav --khz 490 --script cyrillic \
        --file chinese.wav --khz 4209.5 --script chinese >shown
    same "$(jq -r '.id + " " + .text' shown | sort)" $'CA01 ВСЕМ СУДАМ\nQA02 大风警报'
    contains "$(nvx-decode --script cyrillic russian.wav)" 'ВСЕМ СУДАМ'
    contains "$(nvx-decode --script chinese chinese.wav)" '大风警报'
    same "$(echo GALE WARNING FOR ALL AREAS | nvx-mod | nvx-decode --unframed --json | jq -r .service)" unframed
}

@test "HF: the radio is steered, text needs no header, and a distress call alerts" {
    start_rig
    radio air hf
    conf 'khz = 8416.5' 'unframed = yes' 'dsc = yes' "rig = $RIG"
    receive --config nvx.conf --json
    eventually dial_is 8414800
    nvx-mod --dsc --ebn0 20 --lead 1 --tail 3 <<<'112 99 91 23 45 0 105 14 30 50 09 15 12 34 109 127' |
        tail -c +45 >air
    echo 'GALE WARNING FOR ALL AREAS' | nvx-mod --ebn0 20 --tail 10 | tail -c +45 >air
    eventually is_alerted sar DSC
    eventually grep -q '"service":"unframed"' shown
    stop "$station"
    contains "$(nvx-store --state s list | jq -r .text)" "GALE WARNING"
}

@test "SafetyNET joins the same outputs" {
    conf 'once = yes' '[safetynet]' "command = cat '$ROOT/tests/data/egc-satdump.json'"
    nvx-receive --state s --config nvx.conf >shown 2>log
    contains "$(<shown)" SafetyNET
    same "$(nvx-store --state s list | jq .text | sort)" \
        "$(nvx-egc "$ROOT/tests/data/egc-satdump.json" | jq 'select(.id).text' | sort)"
}

@test "a silent SafetyNET decoder is a loss of synchronisation, and nvx-egc goes on listening" {
    conf 'patience = 1' '[safetynet]' 'udp = 0' 'silence = 1.5'
    receive --config nvx.conf
    eventually grep -q 'SafetyNET: loss of synchronisation' log
    printf '{"descriptor":{"type":7}}' >"/dev/udp/127.0.0.1/$(sed -n 's/.*UDP port //p' log | tail -n 1)"
    eventually grep -q 'SafetyNET: works again' log
}

@test "status is written seldom, but every second for a watcher" {
    noise 5 >raw
    touch rounds
    conf '[receiver aft]' 'raw = s16' 'rate = 8000' \
        'command = while cat raw; do echo >>rounds; sleep 0.1; done'
    receive --config nvx.conf
    row() {
        nvx-store --state s list # so that it is not sqlite3 that makes the database
        sqlite3 -cmd '.timeout 60000' s/nvx.db \
            "SELECT record FROM status WHERE name = 'aft' AND khz = 518" | jq -en "input | $1"
    }
    eventually row '.state == "quiet" and (.spectrum.db | length > 10)'
    local before rounds
    before=$(row .position_s)
    rounds=$(wc -l <rounds)
    eventually awk "END { exit NR < $rounds + 6 }" rounds # more than the pipes hold
    same "$(row .position_s)" "$before"
    nvx-selftest --state s --part inputs --listen 1
    row ".position_s > $before"
}

@test "one state folder has one station" {
    radio air
    receive --config nvx.conf
    eventually stage nvx-demod
    run -1 nvx-receive --state s --config nvx.conf
    contains "$output" "s is in use by another nvx-receive"
}

@test "it stops when its reader goes" {
    samples GA00 AGAIN >raw
    run -0 timeout 60 bash -c "nvx-receive --raw s16 --rate 8000 --command 'while cat raw; do sleep 0.1; done' |
        head -n 1; exit \${PIPESTATUS[0]}"
    contains "$output" GA00
}
