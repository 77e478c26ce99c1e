# shellcheck shell=bash
# Runs nvx-view in a tmux server of the test's own.

term() {
    tmux -u -S tmux.socket -f /dev/null "$@" 3>&-
}

# open_view COLUMNS ROWS [OPTION...]: $VIEW_ENV may hold settings of its environment.
open_view() {
    rm -f exit-status
    # shellcheck disable=SC2016,SC2086
    term start-server \; set -g status off \; set -s exit-empty off \; set -s escape-time 0 \; \
        new-session -d -s view -x "$1" -y "$2" -c "$PWD" \
        env TERM=screen-256color LC_ALL=C.UTF-8 NO_COLOR= ${VIEW_ENV:-} \
        sh -c 'nvx-view "$@"; echo $? >exit-status' sh "${@:3}"
    eventually is_drawn
}

is_drawn() {
    screen | grep -q '[[:alpha:]]'
}

# quit_view [STATUS]: a sanitizer's report shows in the exit status.
quit_view() {
    press C-c
    eventually test -s exit-status
    same "$(cat exit-status)" "${1:-0}"
    eventually is_closed
}

is_closed() {
    ! term has-session -t view
}

# LeakSanitizer can hang when a program exits on a hangup, so the display is asked to quit first.
close_view() {
    if press C-c 2>/dev/null; then eventually is_closed || true; fi
    term kill-server 2>/dev/null || true
}

screen() {
    term capture-pane -p -t view
}

press() {
    term send-keys -t view "$@"
}

has() {
    local shown part
    shown=$(screen)
    for part; do contains "$shown" "$part" || return; done
}

lacks() {
    local shown
    shown=$(screen)
    [[ $shown != *"$1"* ]] || same "$shown" "a screen without $1"
}

# Each waits until it is so.
shows() {
    eventually has "$@"
}

hides() {
    eventually lacks "$1"
}

# keep ID TEXT [JSON]
keep() {
    message "$@" | nvx-store add >/dev/null
}

# report JSON: a receiver's status.
report() {
    jq -cn "{type: \"status\", part: \"receiver\", khz: 518, fault: false} + $1" | keep_status
}

# It is dated an hour ahead, so that a slow machine does not make the receiver seem stopped.
keep_status() {
    nvx-store add >/dev/null
    in_database 'UPDATE status SET uptime = uptime + 3600 WHERE rowid = (SELECT max(rowid) FROM status)'
}

in_database() {
    sqlite3 -cmd '.timeout 60000' "$NVX_STATE/nvx.db" "$1"
}

# listed EXPECTED [SELECTION...]: the ids.
listed() {
    same "$(nvx-store list "${@:2}" | jq -r .id | xargs)" "$1"
}

queued() {
    same "$(in_database "SELECT record ->> 'id' FROM print_queue ORDER BY key" | xargs)" "$1"
}
