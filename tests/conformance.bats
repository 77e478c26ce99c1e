#!/usr/bin/env bats
# The table in share/doc/conformance.md, and the script that reports on it.
# shellcheck disable=SC2016
load helpers

setup() {
    isolate
    export NVX_BUILD=$BUILD
}

# tree ROW...: a copy of the script, with its own table and three tests.
tree() {
    mkdir -p tests share/doc
    cp "$ROOT/tests/conformance" tests
    printf '@test "%s" {\n%s\n}\n' 'it (1) holds' 'echo "# 3 of 9" >&3' 'it breaks' false \
        'it is skipped' skip >tests/small.bats
    printf '| %s |\n' "$@" >share/doc/conformance.md
}

# unlisted COLUMN < NUMBERS: those that the column lacks, and has no part of.
unlisted() {
    local number
    cut -d'|' -f $(($1 + 1)) "$ROOT/share/doc/conformance.md" >column
    sort -u | while read -r number; do
        grep -qE "(^ |, )${number//./\\.}[ ,.]" column || echo "$number"
    done
}

@test "every test that the table names exists" {
    "$ROOT/tests/conformance" --check
}

@test "the table leaves out no numbered requirement of the three texts" {
    need_shared
    local texts=$SHARED/standards
    grep -oE '^5(\.[0-9]+)+' "$texts"/ccs-* | prints '' unlisted 1
    grep -oP '^8(\.\d+){2}(?=\t)' "$texts"/ccs-* | sed 's/^/T /' | prints '' unlisted 1
    grep -oP '^(#+ \**)?\K\d(\.\d)*(?= )' "$texts"/imo-* | prints '' unlisted 2
    grep -oE '^8(\.[0-9]+){2}' "$texts"/register-* | prints '' unlisted 3
    same "$(unlisted 3 <<<8.3.16)" 8.3.16
}

@test "the report gives each item's result and figures, and fails with a failed or skipped test" {
    tree 'T 8.1.1 | | | Wires | hardware | The port. |' \
        'T 8.1.2 | | | Input | yes | nvx-ins. | `small: (1) holds`' \
        '5.4.1 | 9.1 | | A port | yes | nvx-ins. | `small: breaks`, `small: holds`' \
        ' | | 8.2.1 | Paper | partly | nvx-print. | `small: skipped`'
    run -0 tests/conformance
    contains "$output" $'Item 8.1.1: Wires\n  The port.\n  Result: NOT RUN: hardware'
    contains "$output" $'it (1) holds\n           3 of 9\n  Result: PASS'
    contains "$output" "Passed 1, failed 0, not run 1."
    run -1 tests/conformance --all
    contains "$output" "FAILED small.bats: it breaks"
    contains "$output" "Passed 1, failed 2, not run 1."
}

@test "a row is refused if it claims without a test, or names none or several" {
    tree '5.1 | | | A | yes | B |' '5.2 | | | A | yes | B | `small: gone`, `small: it`'
    run -1 tests/conformance --check
    contains "$output" "I-01 5.1: no test is named"
    contains "$output" "I-01 5.2: 0 tests answer to 'small: gone'"
    contains "$output" "I-01 5.2: 3 tests answer to 'small: it'"
}
