#!/usr/bin/env bats
# A property of the whole station. With a random configuration, outputs that fail and programs that
# are killed, every chosen message reaches each working output, or a fault says why not. When the
# outputs work again, all messages arrive. To try other seeds, set NVX_SEEDS='3 4 5'.
# shellcheck disable=SC2016,SC2034,SC2154
load helpers
load bridge
load live

# pick WORD...: sets $picked. A subshell would not advance the random numbers.
pick() {
    shift $((RANDOM % $#))
    picked=$1
}

configure() {
    outputs=(store alerts)
    conf 'patience = 600' '[screen]' 'stations = A-Z'
    local output
    for output in store alerts printer bridge; do
        pick A-Z ABC AB BC
        stations[$output]=$picked
    done
    conf '[store]' "stations = ${stations[store]}" '[alerts]' "stations = ${stations[alerts]}" \
        'command = test -e alerts.out && echo "$NVX_LABEL" >>alerts.out'
    touch alerts.out printer.out
    pick none 'device = printer.out' 'device = printer.out' 'command = test -e printer.out && cat >>printer.out'
    if [ "$picked" != none ]; then
        outputs+=(printer)
        conf '[printer]' "$picked" "stations = ${stations[printer]}"
    fi
    pick none line,38400 ./line,115200 line,115200
    if [ "$picked" != none ]; then
        outputs+=(bridge)
        conf '[bridge]' "port = $picked" "stations = ${stations[bridge]}"
        mend bridge
    fi
    fifo air
    conf '[receiver]' 'command = exec cat air' 'raw = s16' 'rate = 8000'
}

start_station() {
    start nvx-receive --state s --config nvx.conf >>shown 2>>log
    station=$!
    eventually stage nvx-frame
}

# restart SIGNAL
restart() {
    local groups
    groups=$(stage . | paste -sd,)
    kill "-$1" "$station"
    wait "$station" || true
    pkill -KILL -g "$groups" -r T || true
    eventually sh -c "! pgrep -g $groups -r RSDT"
    start_station
}

broadcast() {
    pick A B C
    id=${picked}D$((10 + ${#sent[@]}))
    sent+=("$id")
    samples "$id" "MAN OVERBOARD ${#sent[@]}" >air
    eventually grep -q "$id" shown
}

chosen_for() {
    printf '%s\n' "${sent[@]}" | grep "^[${stations[$1]}]" | sort | xargs
}

arrived_at() {
    case $1 in
    store) stored ;;
    bridge) grep -a NRX heard ;;
    *) cat "$1".o* ;;
    esac | grep -o '[ABC]D[0-9][0-9]' | sort -u | xargs
}

is_complete() {
    same "$1: $(arrived_at "$1")" "$1: $(chosen_for "$1")"
}

has_fault() {
    local -A names=([store]=archive [alerts]=command [printer]='' [bridge]='port [./]*line')
    nvx-alert --state s --list | grep -v '"state":"rectified"' |
        grep "\"label\":\"${names[$1]}\",\"detail\":\"[^\"]"
}

is_explained() {
    is_complete "$1" || has_fault "$1"
}

check() {
    local output
    for output in "${outputs[@]}"; do
        if [ -n "${broken[$output]:-}" ]; then
            eventually is_explained "$output"
        else
            eventually is_complete "$output"
        fi
    done
}

break_output() {
    broken[$1]=yes
    if [ "$1" = bridge ]; then
        stop "$bridge" || true
    else
        mv "$1.out" "$1.off"
    fi
}

mend() {
    broken[$1]=
    if [ "$1" = bridge ]; then
        : >peer.log
        serial_peer
        bridge=$!
    else
        mv "$1.off" "$1.out"
    fi
}

pick_stage() {
    local -A stages=([store]=nvx-store [alerts]=nvx-alert [printer]='nvx-print.*--status' [bridge]=nvx-ins)
    pick "${outputs[@]}"
    pick "${stages[$picked]}" "${stages[$picked]}" 'nvx-filter.*memory alerts'
    eventually stage "$picked"
    victim=$(stage "$picked")
}

step() {
    pick toggle toggle toggle kill_stage kill_station stop_station full_disk
    local event=$picked
    echo "$event"
    case $event in
    toggle)
        pick "${outputs[@]:1}"
        if [ -n "${broken[$picked]:-}" ]; then mend "$picked"; else break_output "$picked"; fi
        ;;
    kill_*) pick_stage && kill -STOP "$victim" ;;
    full_disk) eventually stage nvx-store && prlimit --pid "$(stage nvx-store)" --fsize=4096: ;;
    esac
    broadcast
    case $event in
    kill_stage) kill -KILL "$victim" ;;
    kill_station) restart KILL ;;
    stop_station) restart TERM ;;
    full_disk) eventually is_explained store && restart KILL ;;
    esac
    check
}

run_seed() {
    local -A stations broken
    local outputs sent=() output
    mkdir "$BATS_TEST_TMPDIR/$1"
    cd "$BATS_TEST_TMPDIR/$1" || return
    RANDOM=$1
    configure
    echo "seed $1: $(paste -sd' ' nvx.conf)"
    start_station
    for _ in {1..6}; do
        step
    done
    for output in "${outputs[@]}"; do
        [ -z "${broken[$output]:-}" ] || mend "$output"
    done
    broadcast
    check
    stop_station
}

@test "every chosen message reaches each working output, or a fault says why not" {
    for seed in ${NVX_SEEDS:-1 2}; do
        run_seed "$seed"
    done
}
