#!/usr/bin/env bats
# What holds for every program, and for the tree.
load helpers

setup() {
    isolate
    mapfile -t programs < <(basename -s .c "$ROOT"/cmd/*)
}

@test "times, numbers and encodings are read as people write them" {
    unit base
}

@test "the fast path for flat JSON reads and writes exactly as Jansson does" {
    unit flat_json
}

@test "no filter holds a result back while it waits for input" {
    printf 'ZCZC GA42\nWRECK IN 54-10.0N 003-20.0E\nNNNN\n' | nvx-mod --rate 8000 --tail 3 |
        tail -c +45 >samples
    mkfifo pipe
    (nvx-demod --raw s16 --rate 8000 | nvx-dsc --pass | nvx-fec --soft | nvx-frame | nvx-merge |
        nvx-filter | nvx-geo --records --position '54N 3E' | nvx-print) <pipe >out 3>&- &
    pid=$!
    exec 4>pipe
    cat samples >&4
    eventually grep WRECK out
    exec 4>&-
    wait "$pid"
}

@test "a result also leaves while the input never pauses" {
    printf 'ZCZC GA42\nTEXT\nNNNN\n' >endless
    truncate -s 1T endless
    timeout 60 nvx-frame endless >out 3>&- &
    pid=$!
    eventually grep GA42 out
    kill "$pid"
}

@test "a write that fails at the very end is reported" {
    printf 'ZCZC GA42\nTEXT' >log
    run -1 sh -c 'nvx-frame log >/dev/full'
    contains "$output" "standard output: No space left"
}

@test "every program has --help and --version, and exits 2 on an unknown option" {
    for program in "${programs[@]}"; do
        contains "$("$program" --help)" "Usage: $program"
        contains "$("$program" --version)" "$program "
        run -2 "$program" --no-such-option
        contains "$output" "unknown option --no-such-option"
    done
}

@test "every option is in its program's manual page" {
    for program in "${programs[@]}"; do
        options=$("$program" --help | sed -n 's/^  --\([a-z0-9-]*\).*/\1/p')
        contains "$options" version
        for option in $options; do
            [[ $option == help || $option == version ]] ||
                grep -qE -- "Fl -$option( |$)" "$ROOT/man/$program.1" ||
                same "nothing" "--$option in $program.1"
        done
    done
}

@test "each layer of lib includes only those beneath it" {
    local beneath='' layer
    for layer in base signal sitor charset geo message frame merge combine warning hf dsc \
        safetynet bridge render cli port process audio db config monitor live; do
        beneath+=${beneath:+|}$layer
        run -1 grep -rP "^#include \"(?!($beneath)/)" "$ROOT/lib/$layer"
    done
    same "$(basename -a "$ROOT"/lib/* | sort)" "$(tr '|' '\n' <<<"$beneath" | sort)"
}

@test "no program includes another program's code" {
    run -1 grep -rE '^#include "(nvx-|\.\./)' "$ROOT/cmd"
}
