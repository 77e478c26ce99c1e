#!/usr/bin/env bats
load helpers

setup() {
    isolate
}

@test "typed positions, distances and bearings" {
    unit position
}
