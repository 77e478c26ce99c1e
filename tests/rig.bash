# shellcheck shell=bash
# Hamlib's dummy radio, on a free port of loopback.

# Sets RIG to the address on which the rigctld that we started listens.
find_rig() {
    local inodes port
    inodes=$(readlink /proc/"$rigctld"/fd/* | sed -n 's/socket:\[\(.*\)\]/\1/p' | paste -sd'|')
    port=$(awk -v ours="^($inodes)\$" '$4 == "0A" && $10 ~ ours { print substr($2, 10) }' /proc/net/tcp)
    [ -n "$port" ] && RIG=127.0.0.1:$((16#$port))
}

# start_rig [PORT [RIGCTLD OPTION...]]
start_rig() {
    rigctld -m 1 -T 127.0.0.1 -t "${1:-0}" "${@:2}" >/dev/null 2>&1 3>&- 5>&- &
    rigctld=$!
    eventually find_rig
}

stop_rig() {
    [ -z "${rigctld:-}" ] || { kill -9 "$rigctld" && wait "$rigctld"; } 2>/dev/null || true
    rigctld=''
}

# rig COMMAND: the first line of rigctld's answer.
rig() {
    local answer link
    exec {link}<>"/dev/tcp/${RIG/://}"
    echo "$*" >&"$link"
    read -r -t 30 answer <&"$link"
    exec {link}>&-
    echo "$answer"
}

# dial_is HZ
dial_is() {
    same "$(rig f)" "$1"
}
