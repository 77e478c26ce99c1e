#!/usr/bin/env bats
# nvx-receive when its stages die, hang or cannot write, and when it is stopped.
# shellcheck disable=SC2016,SC2030,SC2031,SC2034,SC2154
load helpers
load bridge
load live

# A station with every output. Nothing counts as stuck, however slow the machine.
whole_station() {
    serial_peer
    touch paper
    conf 'patience = 600' '[printer]' 'device = paper' '[bridge]' 'port = line,38400' \
        '[screen]' 'show = json'
    radio air
    receive --config nvx.conf
    eventually stage nvx-frame
}

# halt PATTERN: stops a stage, whose process is then $halted.
halt() {
    eventually try_to_halt "$1"
}

try_to_halt() {
    halted=$(stage "$1") && kill -STOP "$halted"
}

has_input() {
    read -r -t 0 <"/proc/$1/fd/0"
}

arrived_everywhere() {
    grep -q "NRX.*$1" heard && grep -q "$1" shown && grep -q "$1" paper &&
        contains "$(stored)" "$1" && has_alert sar "$1"
}

@test "no framed message is lost when any stage after the receiver is killed" {
    whole_station
    local number=10 pattern
    for pattern in nvx-merge 'nvx-filter --state s$' nvx-store 'memory alerts' nvx-alert \
        'port printer' 'nvx-print.*device' 'port ins' nvx-ins 'memory none'; do
        echo "$pattern"
        halt "$pattern"
        samples "GD$((++number))" "MAN OVERBOARD $number" >air
        # By then the message is in the pipe of the halted stage, or waits for it.
        if [ "$pattern" = nvx-merge ]; then
            eventually has_input "$halted"
        else
            eventually grep -q "GD$number" shown paper
        fi
        kill -KILL "$halted"
        eventually arrived_everywhere "GD$number"
    done
    contains "$(<log)" "merge: nvx-merge died: Killed"
    contains "$(<log)" "printer: nvx-print died: Killed"
    hears 'ALR,[0-9.]*,006,A,'
    eventually grep -q 'merge: works again' log
}

@test "a stage of a receiver that is killed is reported and started again" {
    whole_station
    local number=10 name
    for name in nvx-demod nvx-fec nvx-frame 'cat air'; do
        samples "GD$((++number))" "MAN OVERBOARD $number" >air
        eventually arrived_everywhere "GD$number"
        kill -KILL "$(stage "$name")"
        eventually grep -q "518 kHz: ${name/cat air/the command} died: Killed" log
        eventually stage nvx-frame
    done
    hears 'ALR,[0-9.]*,004,A,'
    samples GD20 'LAST' >air
    eventually arrived_everywhere GD20
    contains "$(sed -n '/the command died/,$p' log)" "518 kHz: works again"
}

@test "a stage that dies is blamed, also when those after it are seen to end first" {
    samples GA01 ONE >raw
    run -1 nvx-receive --once --raw s16 --rate 8000 \
        --command 'trap "kill -KILL $$" TERM; cat raw; exec >&-; sleep 600 & wait'
    contains "$output" "518 kHz: the command died: Killed"
}

@test "a command that fails is reported with the line that gives the cause" {
    printf '%s\n' 'Found 1 device(s):' "radio: invalid option -- 'D'" 'Usage: radio [-f HZ]' \
        $'\t[-e stop on error]' 'Failed to open device #0.' 'Bye.' >said
    local command
    for command in 'cat said >&2; exit 1' '{ cat said >&2; exit 1; } | cat'; do
        run -1 nvx-receive --state s --json --command "$command"
        contains "$output" "\"detail\":\"the command failed: radio: invalid option -- 'D'\""
    done
}

@test "a message that was half way through a stage is given again whole" {
    conf 'patience = 600' '[receiver]' 'command = cat air' 'iq = yes'
    wav GA01 "$(seq -f 'LINE %g OF A WARNING THAT GOES ON' 12)" --iq --rate 1000 >long.wav
    fifo air
    receive --config nvx.conf
    halt nvx-merge
    cat long.wav >air
    # As if it had read so much before it died.
    contains "$(head -c 500 <"/proc/$halted/fd/0")" 'LINE 1 '
    kill -KILL "$halted"
    eventually is_stored GA01
    contains "$(nvx-store --state s list | jq -r .text)" "LINE 12 OF"
}

@test "a receiver that shares an input can die or hang without harm to the other" {
    conf 'patience = 600'
    radio air
    conf 'channel = left' '[receiver 490]' 'channel = right'
    samples GA01 "$(seq 40)" >left
    samples UA02 TWO >right
    stereo left right >both
    receive --config nvx.conf
    head -c 400001 both >air
    halt 'nvx-demod --khz 490'
    gives_way() {
        (($(ps -o nice= "$halted") > $(ps -o nice= "$(stage 'khz 518')") || $(nice) == 19))
    }
    eventually gives_way
    tail -c +400002 both >air
    eventually is_stored GA01
    kill -KILL "$halted"
    eventually grep -q '490 kHz: nvx-demod died' log
    hears_again() {
        cat both >air && is_stored "GA01 UA02"
    }
    eventually hears_again
    same "$(nvx-store --state s list --khz 518 | jq -c '[.errors, .end]')" '[0,"nnnn"]'
}

@test "a stage that hangs, and a command that gives nothing, are started again" {
    conf 'patience = 2' '[receiver 490]' 'command = sleep 600'
    samples GA00 AGAIN >raw
    conf '[receiver 518]' 'command = while cat raw; do sleep 0.3; done' 'raw = s16' 'rate = 8000'
    receive --config nvx.conf
    halt nvx-merge
    eventually grep -q 'merge: stuck for 2 s' log
    eventually grep -q '490 kHz: stuck for 2 s' log
    : >shown
    eventually grep -q AGAIN shown
    # On a busy machine, 518 kHz may have counted as stuck too.
    eventually has_alert receiver "490 kHz"
}

@test "messages bypass a merge that cannot run, which is logged once" {
    mkdir bin
    cp "$(command -v nvx-receive)" bin
    printf '#!/bin/sh\necho "nvx-merge: broken" >&2\nexit 1\n' >bin/nvx-merge
    chmod +x bin/nvx-merge
    wav GD01 HELP >a.wav
    run -0 bin/nvx-receive --state s --file a.wav
    is_stored GD01
    same "$(grep -c 'merge: nvx-merge: broken' <<<"$output")" 1
    contains "$output" "merge: nvx-merge failed: broken"
}

@test "a screen that takes nothing holds up nothing" {
    radio air
    mkfifo full
    exec 7<>full
    head -c 65536 /dev/zero >full
    start nvx-receive --state s --config nvx.conf >full 2>full 7>&-
    station=$!
    samples GA01 ONE >air
    eventually is_stored GA01
    kill -KILL "$(stage nvx-merge)"
    samples GA02 TWO >air
    eventually is_stored "GA01 GA02"
    exec 7>&-
}

@test "what a store could not write is given to the next one" {
    radio air
    receive --config nvx.conf
    samples GA01 ONE >air
    eventually is_stored GA01
    prlimit --pid "$(stage nvx-store)" --fsize=4096:
    samples GD02 TWO >air
    eventually has_alert general archive
    is_stored GA01
    kill -KILL "$(stage nvx-store)"
    eventually is_stored "GA01 GD02"
}

@test "on a useless disk, the alert, the bridge and the printer lose nothing by a restart" {
    touch s
    conf 'patience = 600' '[printer]' 'device = printer' '[bridge]' 'port = line,38400'
    radio air
    receive --config nvx.conf
    samples GD01 HELP >air
    holds_it() {
        grep -q '^lock:' "/proc/$(stage "$1")/fdinfo/0"
    }
    local pattern
    for pattern in nvx-alert nvx-ins 'nvx-print.*device'; do
        eventually holds_it "$pattern"
        kill -KILL "$(stage "$pattern")"
    done
    serial_peer
    serial_printer
    hears 'ALR,[0-9.]*,003,A,'
    hears 'NRX.*GD01'
    eventually grep -q HELP paper
}

@test "nvx-filter does not hold back the repeat of what nvx-store could not write" {
    message GA01 ONE | nvx-filter --state s | nvx-store --state s add
    run -1 bash -c 'echo "$1" | nvx-filter --state s | prlimit --fsize=4096: nvx-store --state s add' \
        - "$(message GD02 TWO)"
    contains "$output" "passed on but not stored: 1 message"
    same "$({ message GA01 ONE && message GD02 TWO; } | nvx-filter --state s | jq -r .id)" GD02
}

@test "messages are shown though the state folder is useless" {
    wav GD01 HELP >a.wav
    touch s
    run -1 nvx-receive --state s --file a.wav
    contains "$output" HELP
    contains "$output" "store: messages not delivered: 1"
}

@test "SIGTERM delivers the message under way, and leaves no process behind" {
    touch paper
    fifo air
    samples GD01 "$(seq -f 'LINE %g' 30)" | head -c 400000 >part
    conf '[receiver]' 'command = sleep 600 & cat part; touch played; cat air | cat' 'raw = s16' \
        'rate = 8000' '[printer]' 'device = paper' '[bridge]' 'port = line'
    serial_peer
    receive --config nvx.conf
    eventually test -e played
    local groups
    groups=$(stage . | paste -sd,)
    stop "$station"
    same "$(nvx-store --state s list | jq -r '.id + " " + .end')" "GD01 eof"
    contains "$(<paper)" "LINE 5"
    hears 'NRX.*GD01'
    hears 'ALR,[0-9.]*,003,A,'
    run -1 pgrep -g "$groups" -r RSDT
}

@test "a shared input that ends is started again, even past a receiver that hangs" {
    conf 'patience = 3' '[receiver 518]' 'raw = s16' 'rate = 8000' 'channel = left' \
        'command = cat both; until rm go 2>&-; do head -c 400 both; sleep 0.1; done' \
        '[receiver 490]' 'channel = right'
    samples GA00 AGAIN >left
    # Equal channels would be the fault of a mono input.
    sox -t s16 -r 8000 -c 1 left -t s16 right delay 0.1
    stereo left right >both
    receive --config nvx.conf --json
    eventually grep -q '"id":"GA00".*"khz":490' shown
    halt 'nvx-demod --khz 490'
    touch go
    eventually grep -q '518 kHz: the command ended' log
    heard_twice() {
        (($(grep -c '"id":"GA00".*"khz":490' shown) >= 2))
    }
    eventually heard_twice
}

@test "its stages end when nvx-receive itself is killed" {
    whole_station
    local groups
    groups=$(stage . | paste -sd,)
    kill -KILL "$station"
    is_gone() {
        ! pgrep -g "$groups" -r RSDT -f nvx-
    }
    eventually is_gone
}

@test "a card is emptied of its last seconds at SIGTERM" {
    noise 2 >raw
    card radio raw
    start nvx-demod --device radio --rate 8000 >bits
    eventually test -s bits
    stop "$!"
    same "$(tail -n 1 bits | jq -r .type)" status
}
