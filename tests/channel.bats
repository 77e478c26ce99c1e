#!/usr/bin/env bats
# The channel simulator in tests/channel, whose transmitter shares no code with nvx-mod.
load helpers

setup() {
    isolate
    export OPENBLAS_NUM_THREADS=1
}

@test "sweep passes the receiver in white noise, and fails a decoder that prints nothing" {
    local sweep=("$ROOT/tests/channel/sweep" --case noise --trials 1 --rate 8000)
    run -0 "${sweep[@]}" 'nvx-demod {} | nvx-fec --text'
    contains "$output" 'noise          3.0 dB  errors'
    run -1 "${sweep[@]}" true
    contains "$output" 'missed: noise'
}

@test "without the public data, the cases that need it are skipped and say so" {
    NVX_DATA=absent run -0 "$ROOT/tests/channel/sweep" true --case niton
    contains "$output" 'skipped: the public recordings are absent'
    NVX_DATA=absent run -0 "$ROOT/tests/channel/traffic" true --scene under-niton
    contains "$output" 'skipped: the public recordings are absent'
}
