#!/usr/bin/env bats
# nvx-demod finds, follows and reads signals. Its input formats are in input.bats.
load helpers

TEXT=$'ZCZC GA42\nNORTH BANK BUOY UNLIT 51-30.5N.\nNNNN'

setup() {
    isolate
}

send() {
    nvx-mod "$@" <<<"$TEXT"
}

# heard [OPTION...]: the text, without empty lines.
heard() {
    nvx-demod "$@" | nvx-fec --text | sed '/^$/d'
}

# errors MESSAGES EBN0 [TROUBLE...]: characters in error in each 1,000, and those unmarked.
errors() {
    local seed
    for seed in $(seq "$1"); do
        bulletin "$seed" >sent
        nvx-mod --seed "$seed" --ebn0 "$2" --centre $((400 + 410 * seed)) --lead 2 sent |
            disturb "$seed" "${@:3}" | nvx-demod --raw f32 --rate 8000 | nvx-fec --text | score sent
    done | awk '{ n += $1; all += $2; bare += $3 } END { print int(1000 * all / n), int(1000 * bare / n) }'
}

@test "the three off-air recordings decode to their text with no option" {
    need_shared
    cd "$SHARED/recordings"
    same "$(heard niton-iq.wav)" "$(grep . niton-iq.txt)"
    same "$(heard slow-clock.flac)" "$(grep . slow-clock.txt)"
    # It ends inside SETTENTRIONALE, before the repeats of these two.
    same "$(heard mondolfo.wav)" "$(grep . mondolfo.txt)EN"
}

@test "the signal is found from 300 to 3000 Hz, either way up, at any rate" {
    same "$(send --ebn0 9 --centre 300 --rate 4000 | heard)" "$TEXT"
    same "$(send --ebn0 9 --centre 1850 --rate 4000 --invert | heard)" "$TEXT"
    same "$(send --ebn0 9 --centre 3000 --rate 15000 | heard)" "$TEXT"
    same "$(send --centre 3000 --rate 44100 --invert | heard)" "$TEXT"
}

@test "IQ is read from 1 kHz up, round its centre or the channel that is named" {
    same "$(send --iq --rate 1000 --centre 0 --ebn0 9 | heard)" "$TEXT"
    same "$(send --iq --rate 12000 --centre -2500 --ebn0 9 | heard --iq)" "$TEXT"
    send --iq --rate 96000 --centre -10000 --ebn0 9 >wide.wav
    same "$(heard --dial 500 --khz 490 wide.wav)" "$TEXT"
    same "$(heard --iq --centre -10030 wide.wav)" "$TEXT"
    prints '' heard --dial 500 --khz 518 wide.wav
    run -1 nvx-demod --iq --dial 400 --khz 518 wide.wav
    contains "$output" "the signal would lie at 118000 Hz"
}

@test "the channel follows from the dial when it is not named" {
    send >audio.wav
    for pair in 489:490 4208.3:4210 4207.8:4209.5 8414.5:8414.5 7000:7000; do
        same "$(nvx-demod --dial "${pair%:*}" audio.wav | jq -r .khz | uniq)" "${pair#*:}"
    done
    same "$(nvx-demod --dial 8415.5 audio.wav | nvx-fec | nvx-frame | jq .khz)" 8416.5
}

@test "any level will do, clipped or not" {
    send --ebn0 12 >plain.wav
    sox -V1 plain.wav -e float faint.wav gain -120
    sox -V1 plain.wav clipped.wav gain 40
    same "$(heard faint.wav)" "$TEXT"
    same "$(heard clipped.wav)" "$TEXT"
}

@test "a step of 20 dB in the radio's gain, either way, costs no character" {
    send --ebn0 11 --lead 0 >plain.wav
    sox '|sox plain.wav -p trim 0 12' '|sox plain.wav -p trim 12 2.5 gain -20' \
        '|sox plain.wav -p trim 14.5' stepped.wav
    same "$(heard stepped.wav)" "$TEXT"
}

@test "a clock error of 1.5 % is taken, and measured" {
    for baud in 98.5 101.5; do
        send --ebn0 7 --baud "$baud" >off.wav
        same "$(heard off.wav)" "$TEXT"
        nvx-demod off.wav | jq -se --argjson baud "$baud" \
            'map(.baud // empty)[40] - $baud | fabs < 0.03'
    done
}

@test "stereo is found to be left, right, both or IQ, and it says so" {
    send --ebn0 12 >signal.wav
    nvx-mod --ebn0 12 --seed 2 --lead 20 </dev/null >noise.wav
    sox -M signal.wav noise.wav left.wav
    sox -M noise.wav signal.wav right.wav
    sox signal.wav both.wav remix 1 1
    sox signal.wav opposed.wav remix 1 1v-1
    send --iq --centre 1700 --ebn0 12 >pair.wav
    for way in 'left:in the left channel' 'right:in the right channel' 'both:in both channels' \
        'opposed:in both channels, in opposite phase' 'pair:IQ'; do
        run -0 --separate-stderr heard "${way%%:*}.wav"
        same "$output" "$TEXT"
        # shellcheck disable=SC2154 # run sets it
        same "$stderr" "nvx-demod: ${way%%:*}.wav: the signal is ${way#*:}"
    done
    same "$(heard --channel 2 right.wav)" "$TEXT"
    prints '' heard --channel 1 right.wav
    run -1 nvx-demod --channel 3 right.wav
    contains "$output" "there is no channel 3"
}

@test "the next station is followed when it comes on a little off, at once or after a gap" {
    send --ebn0 8 --centre 1000 --lead 0 --tail 0 >first.wav
    for next in '1008 0' '1025 0' '940 0' '1170 0' '1015 3' '1900 1'; do
        send --ebn0 8 --seed 2 --baud 100.2 --centre "${next% *}" --lead "${next#* }" >second.wav
        same "$next $(sox first.wav second.wav -t wav - | heard)" "$next $TEXT"$'\n'"$TEXT"
    done
}

@test "a weak station is followed straight after a strong one, with nothing added between" {
    send --ebn0 30 --centre 1000 --lead 0 --tail 0 >first.wav
    for next in '1014 0' '980 0.5' '1170 0' '1000 1.503' '1020 1.507'; do
        send --ebn0 8 --seed 2 --centre "${next% *}" --lead "${next#* }" >second.wav
        sox first.wav '|sox second.wav -p gain -12' both.wav
        same "$next $(heard both.wav)" "$next $TEXT"$'\n'"$TEXT"
    done
}

# At 200 Hz, as with two oscillators, each tone is a line in the spectrum.
@test "a shift from 155 to 200 Hz is read, and its tones are not taken for carriers" {
    bulletin 1 >sent
    for hz in 155 200; do
        same "$hz $(nvx-mod --ebn0 20 --shift "$hz" sent | heard)" "$hz $(<sent)"
    done
}

@test "--centre takes the weaker of two stations" {
    send --centre 1000 --ebn0 10 --tail 60 >weak.wav
    bulletin 1 | nvx-mod --centre 1500 >strong.wav
    sox -m -v 0.5 weak.wav -v 0.5 strong.wav both.wav
    same "$(heard --centre 1020 both.wav)" "$TEXT"
    same "$(heard both.wav)" "$(bulletin 1)"
}

@test "retuning in mid-message costs a few characters, and does not end the message" {
    bulletin 2 >sent
    nvx-mod --ebn0 12 --centre 1000 sent >before.wav
    for hz in 1020 1060 900 1400; do
        nvx-mod --ebn0 12 --centre "$hz" sent >after.wav
        sox '|sox before.wav -p trim 0 30' '|sox after.wav -p trim 30' -b 16 retuned.wav
        nvx-demod retuned.wav >bits
        read -r _ all unmarked _ < <(nvx-fec --text bits | score sent)
        same "$hz $((all <= 8 && unmarked <= 1)) $(nvx-fec bits | nvx-frame | jq -r .end)" "$hz 1 nnnn"
    done
}

@test "a steady carrier is cancelled, beside the tones or on one" {
    send --ebn0 10 --lead 3 >signal.wav
    for hz in 1000 1060 1085; do
        sox -n -r 8000 carrier.wav synth "$(soxi -D signal.wav)" sine "$hz"
        same "$hz $(sox -R -m -v 0.3 signal.wav -v 0.5 carrier.wav -t wav - | heard)" "$hz $TEXT"
    done
}

@test "characters lost in a fade are counted, as stars" {
    bulletin 3 >sent
    nvx-mod --ebn0 12 --lead 0 <sent >signal.wav
    nvx-mod --ebn0 12 --seed 2 --lead 3 --tail 0 </dev/null >fade.wav
    sox '|sox signal.wav -p trim 0 20.5' fade.wav '|sox signal.wav -p trim 23.5' faded.wav
    read -r _ all unmarked _ < <(heard faded.wav | score sent)
    ((all >= 15 && all <= 40 && unmarked <= 1))
}

# At 3 dB about 20 in 1,000 are in error, and at 2 dB about 57; the limit lies between.
@test "sensitivity has not slipped by 1 dB" {
    read -r all unmarked < <(errors 6 3)
    echo "$all $unmarked"
    ((all <= 36 && unmarked <= 6))
}

@test "static and lost samples cost little, and hardly anything unmarked" {
    read -r all unmarked < <(errors 3 7 static overruns)
    echo "$all $unmarked"
    ((all <= 40 && unmarked <= 8))
}

@test "snr_db is within 1 dB of the truth from 3 to 20 dB" {
    for level in 3 10 20; do
        bulletin 1 | nvx-mod --ebn0 "$level" | nvx-demod | nvx-fec | nvx-frame --fragments |
            jq -se --argjson level "$level" 'max_by(.chars).snr_db - $level | fabs <= 1'
    done
    # A recording that stops dead says nothing of the noise.
    send --ebn0 20 --tail 0 | nvx-demod | jq -se 'last.snr_db - 20 | fabs <= 1'
}

@test "noise with static, hum and carriers prints nothing" {
    nvx-mod --ebn0 0 --lead 240 </dev/null | disturb 1 static hum carriers >noise.f32
    nvx-demod --raw f32 --rate 8000 noise.f32 >bits
    prints '' nvx-fec --text bits
    # Hum has a clock at 100 Hz, so it may hold a lock for a moment.
    jq -se 'map(select(.type == "status").state) | length >= 240 and (. - ["quiet"] | length) <= 3' bits
}

@test "neither hum nor another service's keying keeps a broadcast from being heard" {
    same "$(send --ebn0 8 --centre 2000 --lead 40 | disturb 1 hum | heard --raw f32 --rate 8000)" "$TEXT"
    # Random bits at 100 Bd, stronger than the broadcast and on the air before it.
    awk 'BEGIN { srand(1); print "; Sample Rate 8000"
        for (n = 0; n < 360000; n++) {
            if (n % 80 == 0) hz = rand() < 0.5 ? 915 : 1085
            print n / 8000, 0.5 * sin(phase += 6.2831853 * hz / 8000) } }' >other.dat
    send --ebn0 15 --centre 2000 --lead 20 >wanted.wav
    same "$(sox -m other.dat wanted.wav -b 16 -t wav - | heard)" "$TEXT"
}

@test "a long run of one character, or of RY, is not taken for hum" {
    for unit in - RY 0; do
        text=$(printf 'ZCZC GA42\nA %s B\nNNNN' "$(printf '%120s' '' | sed "s/ /$unit/g")")
        same "$(nvx-mod --ebn0 10 <<<"$text" | heard)" "$text"
    done
}

@test "status tells a dead input, clipping, a quiet band and a signal apart" {
    nvx-mod --ebn0 0 --lead 3 </dev/null >quiet.wav
    sox -V1 quiet.wav loud.wav gain 30
    sox -D -n -r 8000 -b 16 dead.wav trim 0 3
    send --ebn0 10 --lead 0 --tail 0 >signal.wav
    sox -D dead.wav loud.wav quiet.wav signal.wav all.wav
    nvx-demod --spectrum all.wav | jq -c 'select(.type == "status")' >status
    same "$(jq -r '"\(.state) \(.fault)"' status | uniq | paste -sd,)" \
        "dead true,clipping false,quiet false,signal false"
    jq -se '.[20] | (.centre_hz - 1000 | fabs) < 1 and (.shift_hz - 170 | fabs) < 2 and
        (.spectrum | .from_hz + .step_hz * (.db | index(max)) - 1000 | fabs) < 120' status
}

@test "time comes from --start and the count of samples" {
    # 20 s of silence and 10 s of phasing come before the header.
    send --lead 20 | nvx-demod --start 2026-03-14T09:00:00Z | nvx-fec | nvx-frame |
        jq -e '.received | . >= "2026-03-14T09:00:30Z" and . <= "2026-03-14T09:00:38Z"'
}

@test "the output is the same when every pipe is fed 1, 3 or 511 bytes at a time" {
    send --ebn0 4 --rate 4000 >signal.wav
    nvx-demod --start 2026-01-01 <signal.wav | tee bits | nvx-fec | tee chars | nvx-frame >records
    [ -s records ]
    dribble 4096 <signal.wav | nvx-demod --start 2026-01-01 >piped
    for size in 1 3 511; do
        dribble "$size" <signal.wav | nvx-demod --start 2026-01-01 | cmp - piped
        dribble "$size" <bits | nvx-fec | cmp - chars
        dribble "$size" <chars | nvx-frame | cmp - records
    done
    diff <(grep '"bits"' bits) <(grep '"bits"' piped)
}

@test "a message comes out within 3 s of signal after its NNNN, while the pipe stays open" {
    # The signal ends 2.7 s after the first copy of the last N: three line ends and the sign-off.
    send --ebn0 6 --tail 0 | sox -t wav - -t raw signal.raw
    mkfifo samples
    nvx-demod --raw s16 --rate 8000 samples 3>&- | nvx-fec 3>&- | nvx-frame >records 3>&- &
    exec 7>samples
    cat signal.raw >&7
    eventually grep GA42 records
    exec 7>&-
    wait
}

@test "a full disk is named, and a closed pipe ends it quietly" {
    send >signal.wav
    run -1 bash -c 'nvx-demod signal.wav >/dev/full'
    contains "$output" "No space left on device"
    run -0 bash -c 'set -o pipefail; nvx-mod --ebn0 0 --lead 900 </dev/null | nvx-demod | head -c 1'
    same "$output" "{"
}

@test "options that do not go together are wrong usage" {
    run -2 nvx-demod --raw s16
    run -2 nvx-demod --rate 8000 a.wav
    run -2 nvx-demod a.wav b.wav
    run -1 nvx-demod --raw s16 --rate 2000 /dev/zero
    contains "$output" "audio needs 4000 Hz"
}

@test "the bits begin with the signal, however soon after its start it is found" {
    for lead in 30 30.5 31 31.5; do
        nvx-mod --ebn0 12 --lead $lead <<<'TEST' | nvx-demod --start 2026-01-01T00:00:00Z |
            jq -se --argjson lead $lead \
                'map(select(.type == "bits"))[0].time[17:23] | $lead - tonumber | . > 0 and . < 0.7'
    done
}

@test "a weak signal is found between loud bursts of noise that come every few seconds" {
    printf 'ZCZC GA42\nNORTH BANK BUOY UNLIT.\nNNNN\n' |
        nvx-mod --ebn0 8 --lead 30 --tail 25 | sox -t wav - -e float weak.wav gain -35
    nvx-mod --ebn0 0 --seed 2 --lead 1 </dev/null | sox -t wav - bursts.wav pad 0 8 repeat 7
    sox -m -v 1 weak.wav -v 1 bursts.wav -e float both.wav
    contains "$(nvx-demod both.wav | nvx-fec --text)" $'ZCZC GA42\nNORTH BANK'
}
