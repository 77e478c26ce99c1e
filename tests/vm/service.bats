#!/usr/bin/env bats
# The installed service under systemd, with its confinement and the real drivers of its outputs.
load vm

# Four lines, which take the printer some seconds.
text_of() {
    printf "$1 LINE %s OF THE WARNING\\\\n" ONE TWO THREE
    printf '%s LAST LINE' "$1"
}

printed_whole() {
    contains "$(tr -d '\r' <paper)" "$(printf '%b\nNNNN' "$(text_of "$1")")"
}

@test "a USB printer that has no paper, is off line or is unplugged in mid-page loses no message" {
    local state id=10
    resume
    plug usb1 printer paper
    start_service <<<"$RADIO"$'\n[printer]\ndevice = /dev/usb/lp0\n[alerts]\nwarnings = none'
    for state in paper-out offline unplugged; do
        id=$((id + 1))
        broadcast "GA$id" "$(text_of "GA$id")"
        until grep -qs "GA$id LINE ONE" paper; do sleep 0.1; done
        if [ "$state" = unplugged ]; then unplug; else echo "$state" >paper.state; fi
        soon alerts printer
        run -1 printed_whole "GA$id"
        if [ "$state" = unplugged ]; then plug usb2 printer paper; else rm paper.state; fi
        soon printed_whole "GA$id"
        soon alerts ''
    done
}

@test "a serial bridge port gets the message and its alert, and can acknowledge it" {
    resume
    mkfifo said
    exec {said}<>said
    socat - UNIX-CONNECT:serial <said >heard 3>&- &
    start_service <<<"$RADIO"$'\n[bridge]\nport = /dev/ttyS1,4800'
    broadcast GD18 'YACHT OVERDUE'
    soon grep -q 'CRNRX,.*GD18.*YACHT OVERDUE' heard
    soon grep -q 'CRALR,.*,003,A,V' heard
    # shellcheck disable=SC2016
    printf '$INACK,003*51\r\n' >&"$said"
    soon alerts ''
}

@test "an alert command can switch a USB relay" {
    resume
    plug usb1 relay reports
    soon guest test -e /dev/hidraw0
    guest <<'END'
echo 'KERNEL=="hidraw*", ATTRS{idVendor}=="1209", GROUP="plugdev", MODE="0660"' >/etc/udev/rules.d/60-relay.rules
udevadm control --reload && udevadm trigger --settle --subsystem-match=hidraw
END
    start_service <<<"$RADIO"$'\n[alerts]\ncommand = printf \'\\0\\132\' >/dev/hidraw0'
    broadcast GD18 'YACHT OVERDUE'
    soon grep -qx 5a reports
    alerts sar
}

@test "the self-test passes as the user nvx while the service is stopped" {
    printf 'ZCZC GA42\nBUOY UNLIT\nNNNN\n' | nvx-mod --rate 8000 --ebn0 20 | sox -t wav - -t raw signal.raw
    resume
    plug usb1 sound signal.raw
    plug usb2 printer paper
    soon guest test -e /proc/asound/Radio -a -e /dev/usb/lp0
    start_service <<<$'[receiver 518]\ndevice = plughw:CARD=Radio\n[printer]\ndevice = /dev/usb/lp0\n[bridge]\nport = /dev/ttyS1'
    soon stored .id GA42
    guest systemctl stop nvx
    guest sudo -u nvx nvx-selftest --state /var/lib/nvx
    contains "$(<paper)" 'NVX SELF-TEST'
}

@test "nvx-web serves its page, its chart and the messages under the unit's confinement" {
    local path
    resume
    start_service <<<"$RADIO"$'\n[web]'
    broadcast GA42 'BUOY 51-30N 001-15E UNLIT'
    soon guest 'curl -sf http://127.0.0.1:8518/api/messages | grep GA42'
    contains "$(guest curl -sf http://127.0.0.1:8518/warnings.gpx)" 'lat="51.5'
    guest curl -sf http://127.0.0.1:8518/ >page
    grep -oP '(src|href)="\K[^"#]+' page >paths
    grep -q leaflet paths
    while read -r path; do
        guest curl -sf -o /dev/null "http://127.0.0.1:8518/${path#/}"
    done <paths
}

@test "an upgrade from release 1.0 keeps messages, tags, an active alert and the print queue" {
    new_disk "$NVX_VM/root.img"
    boot
    install_package 1.0.deb
    start_service <<<"$RADIO"$'\n[printer]\ndevice = /dev/usb/lp0\n[alerts]\nwarnings = none'
    broadcast GA42 "$(text_of GA42)"
    broadcast GD18 "$(text_of GD18)"
    soon stored .id 'GA42 GD18'
    as_nvx nvx-store tag "$(as_nvx nvx-store list | jq 'select(.id == "GA42").key')"
    soon alerts 'printer sar'
    guest 'rm /dev/shm/*.wav'
    install_package new.deb
    plug usb1 printer paper
    soon printed_whole GA42
    soon printed_whole GD18
    stored '"\(.id):\(.tagged)"' 'GA42:true GD18:false'
    soon alerts sar
    broadcast GA43 'AFTER THE UPGRADE'
    soon stored .id 'GA42 GA43 GD18'
    contains "$(as_nvx nvx-store heard)" GA43
}

@test "with a full disk a message is printed and a fault is sent, and later the message is stored" {
    resume
    socat -u UNIX-CONNECT:serial - >heard 3>&- &
    plug usb1 printer paper
    start_service <<<"$RADIO"$'\n[printer]\ndevice = /dev/usb/lp0\n[bridge]\nport = /dev/ttyS1'
    broadcast GA42 'BEFORE'
    soon stored .id GA42
    # A checkpoint first, or SQLite could reuse the space of its log.
    guest <<'END'
sudo -u nvx sqlite3 /var/lib/nvx/nvx.db '.timeout 20000' 'PRAGMA wal_checkpoint(TRUNCATE)'
fallocate -l 2G /filler || cat /dev/zero >>/filler || true
END
    broadcast GD18 "$(text_of GD18)"
    soon printed_whole GD18
    soon grep -q 'CRALR,.*,003,A,V' heard
    soon grep -q 'CRALR,.*,006,A,V' heard
    guest rm /filler
    soon stored .id 'GA42 GD18'
    soon alerts 'navigational sar'
}

@test "messages that came while the clock was at 1970 survive when the clock is set" {
    boot -rtc base=1970-01-01T00:10:00
    # systemd moves such a clock to the day on which it was built.
    guest date -s @600
    start_service <<<"$RADIO"
    broadcast GA42 'BEFORE THE STEP'
    soon stored '"\(.id):\(.received[:4])"' GA42:1970
    guest date -s "@$(date +%s)"
    broadcast GA43 'AFTER THE STEP'
    soon stored .id 'GA42 GA43'
    stored 'select(.id == "GA43").received[:4]' "$(date -u +%Y)"
    guest sync
    power_cut
    boot
    broadcast GA44 'AFTER A RESTART'
    soon stored .id 'GA42 GA43 GA44'
}
