# shellcheck shell=bash
# A test bench in software: signal generators, a combiner, and the 16-bit samples of a radio.
# Levels are Eb/N0 in dB, so all are counted from the radio's own noise.

# The radio's output: audio, unless a test calls wideband.
rate=8000 channels=1 tone=1700 mode=()

# IQ that is centred on 504 kHz, and so holds both 490 and 518.
wideband() {
    rate=48000 channels=2 tone=14000 mode=(--iq)
}

# test_message ID: every character, on as many lines as the type tests have if FULL_LENGTH is set.
test_message() {
    local count=4
    [ -z "${FULL_LENGTH:-}" ] || count=25
    echo "ZCZC $1"
    for _ in $(seq "$count"); do
        echo "ABCDEFGHIJKLMNOPQRSTUVWXYZ 1234567890 ?:.,-()'=/+"
    done
    echo NNNN
}

# transmit ID [NVX_MOD_OPTION...]: into ID.wav, with the text in ID.sent.
transmit() {
    test_message "$1" >"$1.sent"
    nvx-mod --rate "$rate" "${mode[@]}" --centre "$tone" --lead 1 --tail 2 --output "$1.wav" \
        "${@:2}" "$1.sent"
}

# power FILE: that of one channel, where full scale is 1.
power() {
    sox "$1" -n trim 2 10 stat 2>&1 | awk '/^RMS +amplitude/ { print $3 * $3 }'
}

# wanted LEVEL [NVX_MOD_OPTION...]: GA42.wav holds the wanted signal and the radio's noise. The
# signal's own power is left in $wanted.
wanted() {
    transmit GA42 --ebn0 "$1" --seed "$((++seed))" "${@:2}"
    wanted=$(awk -v all="$(power GA42.wav)" -v db="$1" -v band="$((rate * channels / 2))" \
        'BEGIN { print all / (1 + band / (100 * 10 ^ (db / 10))) }')
}

# carrier HZ FILE: as long as the wanted signal. In IQ the frequency may be negative.
carrier() {
    local waves=(sine "${1#-}" 0 25)
    ((channels == 1)) || waves+=(sine "${1#-}" 0 $(($1 < 0 ? 50 : 0)))
    sox -r "$rate" -c "$channels" -n "$2" synth "$(soxi -D GA42.wav)" "${waves[@]}"
}

# combine DB FILE...: adds the files to the wanted signal, each so far above it, into radio.wav.
combine() {
    local file inputs=() gain
    gain=$(awk -v db="$1" -v wanted="$wanted" -v count=$(($# - 1)) \
        'BEGIN { print 0.9 / (1 + count * sqrt(2 * wanted * 10 ^ (db / 10))) }')
    for file in "${@:2}"; do
        inputs+=(-v "$(awk -v db="$1" -v wanted="$wanted" -v gain="$gain" -v has="$(power "$file")" \
            'BEGIN { print gain * sqrt(wanted * 10 ^ (db / 10) / has) }')" "$file")
    done
    sox -R -m -v "$gain" GA42.wav "${inputs[@]}" -b 16 radio.wav
}

# judge ID PER_CENT WORDS < RECORDS: the message came whole, and under that error rate. Errors are
# counted against the text that was sent, marked or not. The figure goes to the report.
judge() {
    local sent errors
    sed '1d; $d' "$1.sent" >expected
    read -r sent errors _ < <(jq -r --arg id "$1" 'select(.id == $id and .end == "nnnn").text' |
        score expected)
    [ -z "${FULL_LENGTH:-}" ] || echo "# $3: $errors of $sent characters in error" >&3
    ((errors * 100 < sent * $2)) || same "$3: $errors of $sent in error" "under $2 %"
}
