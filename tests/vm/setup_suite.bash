# shellcheck shell=bash
# Installs the package, unless that is done. Each test starts from a copy of that machine.

setup_suite() {
    BATS_TEST_DIRNAME=$(dirname "${BASH_SOURCE[0]}")
    export BATS_TEST_DIRNAME
    load vm
    [ ! "$NVX_VM/installed.qcow2" -nt "$NVX_VM/packages.img" ] || return 0
    cd "$BATS_SUITE_TMPDIR" || return
    new_disk "$NVX_VM/root.img"
    boot
    install_package new.deb
    guest 'systemctl is-system-running --wait; sync'
    suspend_to "$NVX_VM/installed.state"
    mv disk.qcow2 "$NVX_VM/installed.qcow2"
}

teardown_suite() {
    power_cut
}
