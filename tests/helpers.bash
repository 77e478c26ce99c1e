# shellcheck shell=bash
# Loaded by every test file: puts the programs under test on PATH, and keeps tests off the
# user's own state.
bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=${NVX_BUILD:-$ROOT/build}
# The public recordings, logs and standards; see share/doc/measurements/README.md.
SHARED=${NVX_DATA:-$ROOT/../shared}
PATH=$BUILD/bin:$BUILD/tests/bench:$PATH
export ROOT SHARED
# A sanitizer's report must not pass for a program's own exit status 1.
ASAN_OPTIONS=exitcode=99${NVX_REPORTS:+:log_path=$NVX_REPORTS/report}
export ASAN_OPTIONS UBSAN_OPTIONS=$ASAN_OPTIONS:print_stacktrace=1

# For setup(): works in the test's own folder.
isolate() {
    cd "$BATS_TEST_TMPDIR" || return
    unset NVX_STATE
    export HOME=$PWD XDG_STATE_HOME=$PWD/xdg-state XDG_CONFIG_HOME=$PWD/xdg-config
}

need_shared() {
    [ -d "$SHARED" ] || skip "the public data is absent: set NVX_DATA"
}

# unit NAME [ARGUMENT...]: runs tests/unit/NAME.c.
unit() {
    "$BUILD/tests/unit/$1" "${@:2}"
}

# same ACTUAL EXPECTED
same() {
    [ "$1" = "$2" ] || {
        printf 'expected: %s\n     got: %s\n' "$2" "$1" >&2
        return 1
    }
}

# prints EXPECTED COMMAND...: the command prints that and succeeds, as does each part of its pipes.
# Use it where a program that crashed would print the same, such as nothing.
prints() {
    local actual
    actual=$(set -eo pipefail && "${@:2}")
    same "$actual" "$1"
}

# contains TEXT PART
contains() {
    [[ $1 == *"$2"* ]] || {
        printf 'expected a part: %s\n            got: %s\n' "$2" "$1" >&2
        return 1
    }
}

# eventually COMMAND...: tries until it succeeds. The limit is only there to end a failing test.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || {
            "$@"
            return
        }
        sleep 0.05
    done
}

# message ID TEXT [JSON]: a record, with more fields if given. jq takes 30 ms to start, so it is
# kept for what needs more than a line feed escaped.
message() {
    local more=${3:-'{}'} text=${2//$'\n'/\\n} LC_ALL=C
    if [[ $1$2 == *[\\\"]* || $1$text$more == *[!\ -~]* || $more =~ \ |\"id\"|\"text\" ]]; then
        jq -cn --arg id "$1" --arg text "$2" --argjson more "$more" '{id: $id, text: $text} + $more'
    elif [ "$more" = '{}' ]; then
        printf '{"id":"%s","text":"%s"}\n' "$1" "$text"
    else
        printf '{"id":"%s","text":"%s",%s\n' "$1" "$text" "${more:1}"
    fi
}

# dribble BYTES: copies its input in writes of that size, each after the last was read.
dribble() {
    unit dribble "$1"
}
