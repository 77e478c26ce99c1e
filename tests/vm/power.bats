#!/usr/bin/env bats
# Power cuts. Killing QEMU loses the guest's page cache, but not what the guest has synced. It does
# not model a disk that lies about a sync. NVX_CUTS and NVX_SEED set their number and moments.
load vm

# The texts that nvx-store has shown as stored since this boot. A last line may be cut short.
reported() {
    tr -d '\r' <console | jq -rR 'fromjson? | .text'
}

has_reported() {
    [ -n "$(reported)" ]
}

@test "after each power cut the service starts, and the archive is sound and complete" {
    local cut cuts=${NVX_CUTS:-100}
    RANDOM=${NVX_SEED:-1}
    resume
    # This test has no devices, and boots a hundred times.
    guest systemctl -q mask --no-reload systemd-udev-trigger.service \
        'systemd-udevd{.service,-control.socket,-kernel.socket}' dbus.{service,socket} \
        'systemd-{tmpfiles-setup-dev,tmpfiles-setup,sysctl,modules-load,sysusers}.service' timers.target
    install_script traffic
    start_service <<<$'[safetynet]\ncommand = /usr/local/bin/traffic'
    soon guest test -e /var/lib/nvx/nvx.db
    as_nvx nvx-store keep all
    guest sync
    : >expected
    for ((cut = 0; cut <= cuts; cut++)); do
        guest >checked <<'END'
until systemctl -q is-active nvx; do sleep 0.5; done
exec setpriv --reuid nvx env NVX_STATE=/var/lib/nvx sh -ec 'nvx-store check; ls $NVX_STATE; nvx-store list'
END
        run -1 grep damaged checked
        jq -rR 'fromjson? | .text' checked | sort >found
        prints '' comm -23 expected found
        ((cut < cuts)) || break
        guest "setsid -f setpriv --reuid nvx nvx-store --state /var/lib/nvx follow >/dev/ttyS0 2>&1
            echo $((cut * 500 % 65000)) >/dev/shm/first"
        until has_reported; do sleep 0.2; done
        sleep "$((RANDOM % 2)).$((RANDOM % 10))$((RANDOM % 10))"
        power_cut
        reported | sort -u - found -o expected
        boot
    done
    echo "# $cuts power cuts, $(wc -l <expected) messages, none lost" >&3
}
