# shellcheck shell=bash
# Invented traffic for the tests of nvx-filter and nvx-store.

WARNING='NORTH BANK LIGHT BUOY UNLIT AND OFF STATION. CABLE WORK IN PROGRESS NEARBY. '
WARNING+='WIDE BERTH IS REQUESTED.' # 100 characters, so that each * is 1 %

# at HOURS: a time so long after the first of these tests' messages.
at() {
    date -u -d "2026-03-14 00:00 UTC + $1 hours" +%FT%TZ
}

# copy ID ERRORS HOURS [FIELDS [LENGTH]]: the warning with its errors evenly spread.
copy() {
    local length=${5:-100} place count
    local text=${WARNING:0:length}
    for ((count = 0; count < $2; count++)); do
        place=$((count * length / $2))
        text=${text:0:place}'*'${text:place+1}
    done
    printf '{"id":"%s","text":"%s","received":"%s","worst_s":0%s}\n' "$1" "$text" "$(at "$3")" \
        "${4:+,$4}" | sed 's/"worst_s":0,\(.*"worst_s"\)/\1/'
}

# notes ID...: a short clean message under each id.
notes() {
    printf '{"id":"%s","text":"A NOTE"}\n' "$@"
}

# many FIRST LAST [KHZ]: numbered messages under different ids, a second apart.
many() {
    jq -cn --argjson khz "${3:-518}" "range($1; $2 + 1)"' | {
        id: (([65 + (. / 99 | floor), 65] | implode) + "\(. % 99 + 101)"[1:]),
        text: "NUMBER \(.)", khz: $khz, received: (1773446400 + . | todate)}'
}

# field EXPRESSION: its value for each message, on one line.
field() {
    jq -r "select(.type == \"message\") | $1" | paste -sd' '
}

# has_lines COUNT FILE
has_lines() {
    (($(wc -l <"$2") >= $1))
}

# serve COMMAND...: runs it in the background, reading what is written to fd 5. It writes the
# files out and errors.
serve() {
    mkfifo in
    "$@" <in >out 2>errors 3>&- &
    served=$!
    exec 5>in
}

# finish: ends its input, and gives its exit status.
finish() {
    local pid=$served
    served=''
    exec 5>&-
    wait "$pid"
}

stop_served() {
    [ -z "${served:-}" ] || { kill -9 "$served" && wait "$served"; } 2>/dev/null || true
    served=''
}

# aged HOURS: makes the ship's position in the state folder s so old.
aged() {
    sqlite3 s/nvx.db "UPDATE settings SET value = json_set(value, '$.boot', 'earlier',
        '$.utc', $(date +%s) - $1 * 3600) WHERE name = 'ship.position'"
}

# lock FOLDER: another program takes the database's write lock, and keeps it until unlock.
lock() {
    mkfifo locker
    sqlite3 "$1/nvx.db" <locker >locked 3>&- 5>&- &
    exec 6>locker
    printf '.timeout 60000\nBEGIN IMMEDIATE; SELECT 1;\n' >&6
    eventually test -s locked
}

unlock() {
    exec 6>&-
}
