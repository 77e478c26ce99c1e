# shellcheck shell=bash
# Starts and drives the virtual machine. NVX_VM is the folder with its image and the two packages.
load ../helpers

# Without KVM a boot is slow, so what nvx does not use is turned off. QEMU passes on only the first
# 1024 bytes of these options.
KERNEL_OPTIONS=(root=/dev/vda rootfstype=ext4 console=ttyS0 quiet mitigations=off cryptomgr.notests
    norandmaps no_timer_check init_on_alloc=0 audit=0 apparmor=0 selinux=0 systemd.show_status=0
    initcall_blacklist=tracer_init_tracefs)
MASKED=({dev-hugepages,dev-mqueue,sys-kernel-{debug,tracing,config},sys-fs-fuse-connections}.mount
    {systemd-{logind,pstore,update-utmp,binfmt,random-seed,journal-flush},e2scrub_reap,getty-static}.service
    modprobe@{configfs,dm_mod,drm,efi_pstore,fuse,loop}.service)

# new_disk BASE: disk.qcow2 starts as a copy of that image.
new_disk() {
    local base=$1 format=qcow2
    [[ $base != *.img ]] || format=raw
    qemu-img create -q -f qcow2 -b "$base" -F "$format" disk.qcow2
}

# start_qemu [QEMU_OPTION...]: on disk.qcow2. The second serial line is the socket 'serial', and the
# USB ports are the sockets usb1 and usb2.
start_qemu() {
    local port usb=()
    for port in usb1 usb2; do
        usb+=(-chardev "socket,id=$port,path=$port,server=on,wait=off" -device "usb-redir,chardev=$port")
    done
    rm -f shell.{in,out}
    mkfifo shell.{in,out}
    exec {TO_GUEST}<>shell.in {FROM_GUEST}<>shell.out
    qemu-system-x86_64 -accel tcg -cpu Nehalem -m 512 -nic none -nodefaults -display none \
        -kernel "$NVX_VM/vmlinux" -initrd "$NVX_VM/initrd" \
        -append "${KERNEL_OPTIONS[*]} ${MASKED[*]/#/systemd.mask=}" \
        -drive file=disk.qcow2,if=virtio -drive "file=$NVX_VM/packages.img,if=virtio,format=raw,readonly=on" \
        -serial file:console \
        -serial unix:serial,server=on,wait=off -device virtio-serial \
        -chardev pipe,id=shell,path=shell -device virtserialport,chardev=shell,nr=1 \
        -monitor unix:monitor,server=on,wait=off -device qemu-xhci "${usb[@]}" "$@" >qemu.log 2>&1 3>&- &
    QEMU=$!
}

# boot [QEMU_OPTION...]: waits until the machine takes commands.
boot() {
    local line
    start_qemu "$@"
    read -r -t 600 -u "$FROM_GUEST" line || cat qemu.log console
    same "$line" ready
}

has_migrated() {
    socat - UNIX-CONNECT:monitor <<<'info migrate' | grep -q 'status: completed'
}

# suspend_to FILE: saves the running machine, and stops it.
suspend_to() {
    socat - UNIX-CONNECT:monitor <<<"migrate -d \"exec:cat >'$1'\"" >/dev/null
    soon has_migrated
    power_cut
}

# resume: quicker than boot. The machine continues from just after nvx was installed.
resume() {
    start_qemu -incoming "exec:cat '$NVX_VM/installed.state'"
    guest true
}

# power_cut: what the guest has not written to its disk is lost.
power_cut() {
    [ -n "${QEMU:-}" ] || return 0
    kill -KILL "$QEMU" || true
    wait "$QEMU" 2>/dev/null || true
    exec {TO_GUEST}>&- {FROM_GUEST}>&-
    QEMU=
}

# guest [COMMAND...]: runs a shell command, or else the script on standard input, as root.
guest() {
    local status output
    { if (($#)); then echo "$*"; else cat; fi | base64 -w0 && echo; } >&"$TO_GUEST"
    read -r -t 600 -u "$FROM_GUEST" status output
    base64 -d <<<"$output"
    return "$status"
}

# as_nvx COMMAND...: its standard output. sudo would do the same, but takes seconds here.
as_nvx() {
    guest setpriv --reuid nvx --regid nvx --init-groups "$@" --state /var/lib/nvx '2>/dev/ttyS0'
}

install_script() {
    guest "base64 -d <<<$(base64 -w0 "$BATS_TEST_DIRNAME/$1") | install /dev/stdin /usr/local/bin/$1"
}

# install_package NAME: also installs the test radio.
install_package() {
    guest <<END
echo "127.0.0.1 localhost \$HOSTNAME" >/etc/hosts
mountpoint -q /mnt || mount -o ro /dev/vdb /mnt
dpkg --force-confold --install /mnt/$1 >/dev/null
END
    install_script radio
}

# The configuration of a receiver that hears what broadcast sends.
# shellcheck disable=SC2034
RADIO=$'[receiver 518]\ncommand = /usr/local/bin/radio\nraw = s16\nrate = 8000'

# broadcast ID TEXT: through /dev/shm, so that it also works when the disk is full.
broadcast() {
    guest "printf 'ZCZC $1\n$2\nNNNN\n' | nvx-mod --rate 8000 --ebn0 20 >/dev/shm/next &&
        mv /dev/shm/next /dev/shm/\$(date +%N).wav"
}

# stored FILTER EXPECTED: the filter's results for the messages in the archive, sorted.
stored() {
    same "$(as_nvx nvx-store list | jq -r "$1" | sort | paste -sd' ')" "$2"
}

# alerts EXPECTED: the kinds of the alerts that have not ended.
alerts() {
    same "$(as_nvx nvx-alert --list | jq -r 'select(.state != "rectified").kind' | sort -u | xargs)" "$1"
}

# start_service: makes standard input the configuration, and enables the service.
start_service() {
    guest "base64 -d >/etc/nvx/nvx.conf <<<$(base64 -w0) && systemctl -q enable nvx && systemctl restart nvx"
}

# plug PORT KIND FILE, and unplug
plug() {
    "$BATS_TEST_DIRNAME/usb-device" "$@" 3>&- &
    USB_DEVICE=$!
}

unplug() {
    kill "$USB_DEVICE"
    wait "$USB_DEVICE" || true
}

# soon COMMAND...: as eventually, for a machine that may be ten times slower.
soon() {
    local deadline=$((SECONDS + 300))
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || {
            "$@"
            return
        }
        sleep 2
    done
}

# For every test.
setup() {
    isolate
    new_disk "$NVX_VM/installed.qcow2"
}

teardown() {
    [ -n "${BATS_TEST_COMPLETED:-}" ] || [ -z "${QEMU:-}" ] || guest journalctl -q -u nvx -n 40 || true
    power_cut
}
