# shellcheck shell=bash
# For the tests of nvx-receive and nvx-selftest: signals, radios and a running station.

setup() {
    isolate
    # shellcheck disable=SC2034
    started=()
}

teardown() {
    [ ! -e tmux.socket ] || close_view
    stop_station
    [ -z "${rigctld:-}" ] || stop_rig
}

# wav ID TEXT [NVX_MOD_OPTION...]
wav() {
    printf 'ZCZC %s\n%s\nNNNN\n' "$1" "$2" | nvx-mod --ebn0 20 --tail 3 "${@:3}"
}

# samples ID TEXT [NVX_MOD_OPTION...]: bare, 16 bits at 8 kHz.
samples() {
    wav "$@" | tail -c +45
}

# noise SECONDS
noise() {
    nvx-mod --ebn0 20 --lead "$1" </dev/null | tail -c +45
}

# stereo LEFT RIGHT: two files of bare samples as one.
stereo() {
    sox -M -t s16 -r 8000 -c 1 "$1" -t s16 -r 8000 -c 1 "$2" -t s16 -
}

# card NAME FILE: a sound card that plays bare samples, and then silence.
card() {
    printf 'pcm.%s { type file slave.pcm { type null } file /dev/null infile "%s" }\n' \
        "$1" "$PWD/$2" >>alsa.conf
    export ALSA_CONFIG_PATH=$PWD/alsa.conf
}

# radio NAME [SECTION]: for nvx.conf, a receiver that hears what is written to the pipe NAME.
radio() {
    fifo "$1"
    printf '[receiver %s]\ncommand = cat %s\nraw = s16\nrate = 8000\n' "${2:-518}" "$1" >>nvx.conf
}

# conf LINE...
conf() {
    printf '%s\n' "$@" >>nvx.conf
}

# receive [OPTION...]: in the background, with the files shown and log. Its process is $station.
receive() {
    : >shown
    start nvx-receive --state s "$@" >shown 2>log
    station=$!
}

# A printer on a serial line, ./printer, that prints into ./paper.
serial_printer() {
    start socat -u PTY,link=printer,rawer CREATE:paper
    eventually test -e printer -a -e paper # paper is made once the line has been set up
}

# stage PATTERN: the process of the station's stage with that command line.
stage() {
    pgrep -P "$station" -f -- "$1"
}

# This and alerted are polled, and jq is slow to start.
stored() {
    nvx-store --state s list | sed 's/.*"id":"\([^"]*\)".*/\1/' | sort | paste -sd' '
}

is_stored() {
    same "$(stored)" "$1"
}

# alerted KIND: the labels of the current alerts.
alerted() {
    nvx-alert --state s --list | sed -n '/"kind":"'"$1"'"/s/.*"label":"\([^"]*\)".*/\1/p' |
        sort | paste -sd' '
}

is_alerted() {
    same "$(alerted "$1")" "$2"
}

has_alert() {
    contains "$(alerted "$1")" "$2"
}

# The station first, so that it can end its stages.
stop_station() {
    [ -z "${station:-}" ] || pkill -KILL -P "$station" -r T || true
    [ -z "${station:-}" ] || stop "$station" 2>/dev/null || true
    stop_all
}
