#!/usr/bin/env bats
# nvx-decode on a listener's folder: split recordings, other files and bad files.
# shellcheck disable=SC2154 # run sets stderr
load helpers

BODY='MAN OVERBOARD OFF THE NORTH POINT. SHIPS KEEP A SHARP LOOKOUT.'
TEXT=$'ZCZC GD42\n'$BODY$'\nNNNN'

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    nvx-mod --rate 8000 --ebn0 15 --lead 1 --tail 1 --output whole.wav <<<"$TEXT"
    nvx-mod --rate 4000 --output other.wav <<<$'ZCZC KB07\nGALE 8.\nNNNN'
}

setup() {
    isolate
    cp "$BATS_FILE_TMPDIR"/*.wav .
    mkdir night
}

# part FILE FROM [TO]: some seconds of the message. Its header is sent from 11 to 13 s.
part() {
    sox -V1 whole.wav "night/$1" trim "$2" ${3:+"=$3"}
}

messages() {
    nvx-decode --json "$@" | jq -r 'select(.type == "message") | "\(.id) \(.end) \(.text)"'
}

@test "parts whose times meet are one recording, wherever they are cut and in any format" {
    mkdir night/later
    part HDSDR_20260314_092000Z_517kHz_AF.wav 0 12.4
    part HDSDR_20260314_092012Z_517kHz_AF.flac 12.4 17.9
    part later/HDSDR_20260314_092017Z_517kHz_AF.aiff 17.9
    run -0 --separate-stderr nvx-decode --json night
    same "$(jq -r '[.id, .khz, .text, .received, .file] | join("|")' <<<"$output")" \
        "GD42|518|$BODY|2026-03-14T09:20:11Z|night/HDSDR_20260314_092000Z_517kHz_AF.wav"
    same "$stderr" ''
    prints "GD42 nnnn $BODY" messages night/later/* night/HDSDR*
    prints "$TEXT" sh -c "$(nvx-decode --dry-run night)"
}

@test "a part whose header gives no length is measured, and --parts joins files without a time" {
    part 20260314_092000.ogg 0 16
    part 20260314_092016.wav 16
    part a.wav 0 16
    part b.wav 16
    prints "GD42 nnnn $BODY" messages night/2026*
    prints "GD42 nnnn $BODY" messages --parts night/[ab].wav
    if command -v ffmpeg >/dev/null; then
        ffmpeg -v error -i night/a.wav -codec:a flac night/20260314_092000.mka
        rm night/*.ogg
        prints "GD42 nnnn $BODY" messages night/2026*
    fi
}

@test "a few seconds that the recorder lost between parts show as stars in one message" {
    part 20260314_092000.wav 0 16
    part 20260314_092019.wav 19
    run -0 messages night
    [[ $output == 'GD42 nnnn MAN OVERBOARD'*'******'*'SHARP LOOKOUT.' ]]
}

@test "files of another channel, time or recorder are not joined, and come in order of time" {
    part z_20260314_092000Z_518kHz.wav 0 16
    part y_20260314_092016Z_490kHz.wav 16
    part x_20260314_092116Z_518kHz.wav 16
    for recorder in attic shack; do
        part ${recorder}_20260315_092000Z.wav 0 16
        part ${recorder}_20260315_092016Z.wav 16
    done
    cp other.wav night/a.wav
    prints 'z y x attic,attic shack,shack a' \
        eval "nvx-decode --dry-run night | sed -E 's, night/([a-z]+)[^ ]*,<\1>,g; s/></,/g; s/.*<(.*)>.*/\1/' | paste -sd ' '"
}

@test "other files get one note, a bad recording is named, and the rest go on" {
    cp other.wav night/no-extension
    echo "$TEXT" >night/log.txt
    printf '\211PNG\r\n\32\n\0\0' >night/waterfall.png
    touch night/empty night/.hidden.wav
    mkfifo night/pipe.wav
    ln -s . night/loop
    run -0 --separate-stderr messages night
    same "$output" 'KB07 nnnn GALE 8.'
    same "$stderr" 'nvx-decode: skipped 3 files that are not recordings: night/empty, night/log.txt, night/waterfall.png'
    head -c 30 other.wav >night/bad.WAV
    run -1 --separate-stderr nvx-decode night
    contains "$output" $'==> night/no-extension <==\nZCZC KB07'
    contains "$stderr" 'night/bad.WAV: the WAV file ends before'
    mkdir nothing
    run -0 nvx-decode nothing
    same "$output" 'nvx-decode: no recordings were found'
}

@test "the time in an SDR Console name is local" {
    cp other.wav 'night/14-Mar-2026 102000.000 0.517MHz.wav'
    TZ=CET-1 run -0 nvx-decode --json night
    contains "$output" '"received":"2026-03-14T09:20:1'
}
