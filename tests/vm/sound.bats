#!/usr/bin/env bats
# Sound cards with their real drivers. PipeWire's ALSA plugin is installed, as on a desktop system.
# The audio runs in real time, so these tests need a host that is otherwise idle.
load vm

# signal ID [NVX_MOD_OPTION...]: 16-bit samples at 8 kHz, without a header.
signal() {
    printf 'ZCZC %s\nBUOY UNLIT\nNNNN\n' "$1" | nvx-mod --rate 8000 --ebn0 20 "${@:2}" |
        sox -t wav - -t raw -
}

status_is() {
    same "$(guest "setpriv --reuid nvx sqlite3 -readonly /var/lib/nvx/nvx.db 'SELECT record FROM status'" |
        jq -r 'select(.part == "receiver").state')" "$1"
}

# play FILE_IN_GUEST: again and again, because a busy host can interrupt the guest's audio.
play() {
    guest "systemd-run -q sh -c 'while :; do aplay -q -D plughw:Loopback,0 $1; done'"
}

@test "two receivers share the two channels of one card" {
    resume
    guest <<'END'
modprobe snd-aloop
for id in GA42 EB07; do
    printf 'ZCZC %s\nBUOY UNLIT\nNNNN\n' $id | nvx-mod --rate 8000 --ebn0 20 --seed "${id:3}" >/srv/$id.wav
done
perl -e 'undef $/; my ($left, $right) = map { open F, $_; [unpack "x44 s*", <F>] } @ARGV;
    print pack "s*", map { ($$left[$_], $$right[$_] // 0) } 0 .. $#$left' /srv/{GA42,EB07}.wav >/srv/both
END
    start_service <<<$'[receiver 518]\ndevice = hw:Loopback,1\nchannel = left\n[receiver 490]\nchannel = right'
    soon guest grep -q RUNNING /proc/asound/Loopback/pcm1c/sub0/status
    play '-f S16_LE -r 8000 -c 2 /srv/both'
    soon stored '"\(.id):\(.khz)"' 'EB07:490 GA42:518'
}

@test "a USB card that is unplugged in mid-message is a fault, and is found again under another number" {
    signal GA42 --lead 2 >first.raw
    signal GA43 >second.raw
    resume
    plug usb1 sound first.raw
    soon guest test -e /proc/asound/card0/pcm0c
    start_service <<<$'[receiver 518]\ndevice = plughw:CARD=Radio\n[alerts]\nwarnings = none'
    soon status_is signal
    sleep 8 # the phasing
    unplug
    soon alerts receiver
    guest modprobe snd-dummy
    plug usb2 sound second.raw
    soon stored 'select(.id == "GA43").text' 'BUOY UNLIT'
    same "$(guest readlink /proc/asound/Radio)" card1
    soon alerts ''
}

@test "with PipeWire installed, the service finds the card that 'default' should be" {
    signal GA42 >signal.raw
    resume
    plug usb1 sound signal.raw
    soon guest test -e /proc/asound/card0/pcm0c
    guest test -e /etc/alsa/conf.d/99-pipewire-default.conf
    guest systemctl -q enable --now nvx
    soon stored .id GA42
}

@test "the sounder is heard on a card that is only stereo at 48 kHz, beside capture" {
    sounds() {
        tail -c +45 sounder.wav | od -An -v -td2 | grep -qE ' [0-9]{4,}'
    }
    signal GD18 >signal.raw
    boot -audiodev wav,id=speaker,path=sounder.wav -device usb-audio,audiodev=speaker
    plug usb1 sound signal.raw
    soon guest test -e /proc/asound/Radio -a -e /proc/asound/Audio
    run -1 sounds
    start_service <<<$'[receiver 518]\ndevice = hw:CARD=Radio\n[alerts]\nsounder = hw:CARD=Audio'
    soon alerts sar
    soon sounds
}
