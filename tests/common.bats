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
