# shellcheck shell=bash disable=SC2016
# For the tests of nvx-alert and nvx-ins: sentences, and the bridge's end of a port.

# sentence BODY: with its checksum and line end.
sentence() {
    local sum=0 byte
    for byte in $(printf %s "$1" | od -An -v -tu1); do
        ((sum ^= byte, 1))
    done
    printf '$%s*%02X\r\n' "$1" "$sum"
}

# start COMMAND...: in the background, until teardown. Its process is $!.
start() {
    "$@" <&0 3>&- &
    started+=("$!")
}

# stop PID: asks it to end, and gives its exit status.
stop() {
    kill "$1"
    wait "$1"
}

stop_all() {
    local at
    # The newest first, or a program could follow its dead peer's link to another test's pty.
    for ((at = ${#started[@]} - 1; at >= 0; at--)); do
        kill -KILL "${started[at]}" 2>/dev/null || true
        wait "${started[at]}" 2>/dev/null || true
    done
    started=()
}

# fifo NAME: a pipe that stays open while writers come and go.
fifo() {
    local holder
    [ -p "$1" ] || mkfifo "$1"
    # shellcheck disable=SC2034
    exec {holder}<>"$1"
}

# peer ADDRESS: the bridge, as a socat address. It hears into ./heard, and speaks through say.
peer() {
    fifo said
    start socat -d -d - "$1" <said >>heard 2>peer.log
}

# The bridge on a serial line, ./line. socat makes the link before it sets the line up.
serial_peer() {
    peer PTY,link=line,rawer
    eventually grep -q 'starting data transfer' peer.log
}

# drained FIFO: all that was written to it has been taken.
drained() {
    ! read -rt 0 <"$1"
}

say() {
    sentence "$1" >said
}

# hears PATTERN [TIMES]: waits until the bridge has heard it so often.
hears() {
    eventually has_heard "$@"
}

has_heard() {
    [ "$(grep -acE -- "$1" heard)" -ge "${2:-1}" ] || {
        cat heard >&2
        return 1
    }
}

# listening_port LOG: the port that nvx or socat has taken.
listening_port() {
    eventually grep -q 'listening on' "$1"
    sed -n 's/.*listening on .*:\([0-9]*\)$/\1/p' "$1" | head -n 1
}

# Without checksums, line ends and times of day, for comparing.
bare() {
    sed -E 's/^\$CR//; s/\*[0-9A-F]{2}\r$//; s/,[0-9]{6}\.00,/,T,/'
}

# long_message ID LINES
long_message() {
    message "$1" "$(seq -f 'LINE %g OF A WARNING THAT GOES ON AND ON' "$2")"
}
