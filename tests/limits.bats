#!/usr/bin/env bats
# Beyond each input's limit comes a refusal that names it, and memory does not follow the input.
load helpers

setup() {
    isolate
}

# Under 24 MB, which is less than a flood. ASan needs an address space of terabytes.
capped() (
    [[ $BUILD == */sanitized ]] || ulimit -v 24000
    "$@"
)

# flood CHARACTER [BYTES]
flood() {
    head -c "${2:-24M}" /dev/zero | tr '\0' "$1"
}

@test "a line of over 1 MiB is refused by each reader, and the next is read" {
    local program
    { printf '{"id":"GA41","text":"' && flood A && echo '"}' && message GD42 RAFT; } >input
    for program in nvx-{fec,dsc,frame,merge,filter,print,ins,alert} 'nvx-geo --records --position 0,0' \
        'nvx-store add' 'nvx-tune --relay --state s'; do
        # shellcheck disable=SC2086
        run -1 --separate-stderr capped $program input
        # shellcheck disable=SC2154
        same "$stderr" "${program%% *}: input: line 1: longer than 1048576 bytes"
        grep -qE 'RAFT|SAR RX' <<<"$output"
    done
}

@test "a record of just 1 MiB is taken" {
    { printf '{"id":"GA41","text":"' && flood A $((1048576 - 23)) && echo '"}'; } >input
    same "$(capped nvx-merge input | jq .chars)" 1048553
}

@test "a record that is nested without end is refused" {
    { printf '{"id":"GA41","text":"A","more":' && flood '[' 1000000; } >input
    run -1 capped nvx-filter input
    contains "$output" 'line 1: not a JSON record: maximum parsing depth'
}

@test "plain text and plain bits need no line ends" {
    same "$({ flood '\001' && echo 'ZCZC GA42 BUOY NNNN'; } | capped nvx-frame | jq -r .text)" BUOY
    nvx-mod <<<'ZCZC GA42 BUOY NNNN' | nvx-demod --hard - >bits
    contains "$({ flood ' ' && cat bits; } | capped nvx-fec --text)" 'GA42 BUOY'
}

@test "a SafetyNET object of over 128 KiB is refused, and the next is read" {
    { printf '{"message":"' && flood A && echo '"}' && cat "$ROOT/tests/data/egc-satdump.json"; } >input
    run -1 capped nvx-egc input
    contains "$output" 'line 1: the object is longer than 128 KiB'
    contains "$output" '"service":"safetynet"'
}

@test "broken objects inside each other are not all read again, and the next is read" {
    # Each line that is tried draws a complaint.
    { yes '{"x":{},"a":' | head -n 2000 && echo ']' && cat "$ROOT/tests/data/egc-satdump.json"; } >input
    run -1 capped nvx-egc input
    (($(grep -c 'line [0-9]*: ' <<<"$output") < 40))
    same "$(grep '^{' <<<"$output" | jq -r .text)" "$(tail -n 1 input | nvx-egc | jq -r .text)"
}

@test "an endless configuration is refused" {
    run -2 capped nvx-receive --config /dev/zero --dry-run
    contains "$output" 65536
}

@test "an endless text is refused by the transmitter" {
    run -1 capped nvx-mod --output signal.wav < <(yes 'THE QUICK BROWN FOX' 3>&-)
    contains "$output" 'the text is too long'
}

@test "a schedule of over 2,000 broadcasts is refused once, and those are kept" {
    yes '01:40 02:20 8416.5 North Cape' | head -n 2000 >schedule
    capped nvx-tune --schedule schedule --list >listed
    same "$(wc -l <listed)" 2000
    run -1 capped nvx-tune --schedule <(yes "$(head -n 1 schedule)" 3>&-) --list
    same "$(grep -c 'line 2001: a schedule holds 2000 broadcasts at most' <<<"$output")" 1
    same "${#lines[@]}" 2001
}

@test "a list of over 2,000 stations is refused once, and those are kept" {
    mkdir -p xdg-config/nvx
    yes $'518\tI\tG\tNorth Cape\tNorthland\t55\t1' | head -n 100000 >xdg-config/nvx/stations.tsv
    run -1 capped nvx-filter --list --position 54,1
    same "$(grep -c 'more than 2,000 stations' <<<"$output")" 1
    same "$(grep -c 'North Cape' <<<"$output")" 2000
}

@test "a WAV header cannot claim memory" {
    { printf 'RIFF\xff\xff\xff\xffWAVEJUNK\xf0\xff\xff\x7f' && flood A; } >input
    run -1 capped nvx-demod input
    contains "$output" 'ends before its samples begin'
    run -1 capped nvx-demod - < <(cat input 3>&-)
    contains "$output" 'standard input'
}
