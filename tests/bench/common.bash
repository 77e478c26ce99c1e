# shellcheck shell=bash
# Sourced by the benchmarks: puts the programs and tools on PATH, and gives a scratch folder.
set -euo pipefail
build=${NVX_BUILD:-$(dirname "${BASH_SOURCE[0]}")/../../build}
PATH=$build/bin:$build/tests/bench:$PATH
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# transmit SEED EBN0 [OPTION...]: $work/sent holds a message, and the output is its signal, on a
# tone and with a polarity that follow from the seed.
transmit() {
    local invert=()
    (($1 % 2 == 0)) || invert=(--invert)
    bulletin "$1" >"$work/sent"
    nvx-mod --seed "$1" --ebn0 "$2" --centre $((500 + $1 * 389 % 2200)) --lead 3 --tail 2 \
        "${invert[@]}" "${@:3}" <"$work/sent"
}
