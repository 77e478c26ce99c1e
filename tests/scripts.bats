#!/usr/bin/env bats
# Chinese and Russian, from the air to the printer and the archive.
load helpers

setup() {
    isolate
    text='东港(12)号灯浮熄灭各轮注意'
    code=CYIDHKAHNAHWAHXAHODNUCVTDFEGKPEVZDIMERJHNHGXR
}

# framed LETTERS...: a record for each, on 486 kHz.
framed() {
    printf 'ZCZC QA21\n%s\nNNNN\n' "$@" | nvx-frame --khz 486
}

@test "486 kHz is read as Chinese, and the letters are kept" {
    same "$(framed "2603140921"$'\n'"$code"$'\nAIZAIZAIZAIZ' | jq -c '[.script, .text, .chars, .cer]')" \
        "[\"chinese\",\"2603140921\\n$text\",26,0]"
    same "$(framed "$code" | jq -r .raw)" "$code"
}

@test "the script is chosen for each receiver, and English is left alone" {
    printf 'ZCZC QA21\n%s\nNNNN\n' "$code" >log
    same "$(nvx-frame log | jq -r .text)" "$code"
    same "$(nvx-frame --khz 486 --script latin log | jq -r .text)" "$code"
    same "$(nvx-frame log | nvx-frame --script chinese | nvx-frame --script chinese | jq -r .text)" "$text"
    same "$(framed $'BUOY 12 UNLIT\nCANCELLED' QRU | jq -c '[.script, .text]' | paste -s)" \
        '[null,"BUOY 12 UNLIT\nCANCELLED"]'$'\t''[null,"QRU"]'
    run -2 nvx-frame --script greek log
}

@test "a letter lost or in doubt is a star in the error rate, and the rest is read" {
    for letters in "${code:0:10}${code:11}" "${code:0:10}*${code:11}"; do
        same "$(framed "$letters" | jq -r '"\(.text) \(.errors) \(.cer)"')" "${text/1/*} 1 7"
    done
    unit chinese
}

@test "copies of Chinese are merged letter by letter" {
    framed "${code:0:9}*${code:10}" "${code:0:10}*${code:11}" | nvx-merge | tail -n 1 >out
    same "$(jq -r '"\(.copies) \(.cer) \(.text) \(.raw)"' out)" "2 0 $text $code"
}

@test "a Chinese repeat is held back, but one other figure or character makes a new message" {
    framed "$code" "*${code:1}" "${code/AHX/AHY}" "GKA${code:3}" | nvx-merge | nvx-filter >out
    same "$(jq -r .text out | paste -s)" "$text"$'\t'"${text/2/3}"$'\t'"${text/东/西}"
}

@test "Russian from the third shift keeps its Latin form, and 4 is Ч only in a word" {
    printf 'ZCZC LA07\n4АСТЬ ТО4ЕК ЛУ4 НР 4А 4КМ 4ИЮНЯ 36.4В ЮЖНЕЕ GPS\nНННН\n' | nvx-frame >out
    same "$(jq -r '.script, .text, .raw, .end' out)" "cyrillic
ЧАСТЬ ТОЧЕК ЛУЧ НР 4А 4КМ 4ИЮНЯ 36.4В ЮЖНЕЕ GPS
4ASTX TO4EK LU4 NR 4A 4KM 4I'NQ 36.4W 'VNEE GPS
nnnn"
    contains "$(nvx-ins out)" '4ASTX TO4EK'
}

@test "a Latin decoder's log of Russian is converted on request, but not its English" {
    printf 'ZCZC LA07\n%s\nNNNN\n' 'WSEM SUDAM &TORM NO4X' 'BUOY UNLIT' >log
    same "$(nvx-frame --script cyrillic log | jq -r .text)" $'ВСЕМ СУДАМ ШТОРМ НОЧЬ\nBUOY UNLIT'
}

@test "copies of Russian merge, and another point of the compass makes a new message" {
    printf 'ZCZC LA07\n%s\nNNNN\n' 'БУЙ В Т*4*Е 64-10С ПОГАШЕН' 'Б*Й В ТО4КЕ 64-10С ПОГАШ*Н' \
        'БУЙ В ТО4КЕ 64-10Ю ПОГАШЕН' | nvx-frame | nvx-merge | tail -n 2 >out
    same "$(jq -r '"\(.copies) \(.text) \(.raw[:11])"' out)" '2 БУЙ В ТОЧКЕ 64-10С ПОГАШЕН BUJ W TO4KE
1 БУЙ В ТОЧКЕ 64-10Ю ПОГАШЕН BUJ W TO4KE'
}

@test "both scripts come through the air, and are found in the archive" {
    printf 'ZCZC QA21\n%s\nNNNN\n' "$text" | nvx-mod --chinese | nvx-demod --khz 486 - | nvx-fec >chars
    printf 'ZCZC LA07\nЭТОТ БУЙ В ТОЧКЕ 4\nНННН\n' | nvx-mod --cyrillic | nvx-demod - |
        nvx-fec --cyrillic >>chars
    nvx-frame chars | nvx-merge | nvx-filter | nvx-store add >out
    same "$(jq '(.sure | length) == .chars' out)" $'true\ntrue'
    same "$(nvx-store list --words 灯浮 | jq -r .text)" "$text"
    same "$(nvx-store list --words точке | jq -r .text)" 'ЭТОТ БУЙ В ТОЧКЕ 4'
}

@test "real Chinese messages are read without an error, across the log's line breaks" {
    need_shared
    nvx-frame --khz 486 "$SHARED/messages/shanghai-gb18766.txt" >out
    same "$(jq -r '"\(.id) \(.errors) \(.text | split("\n")[1])"' out)" $'QA21 0 上海海岸电台\nQA17 0 上海海岸电台'
    same "$(jq -r .text out | grep -oE '[0-9]{2}-[0-9]{2}\.[0-9]+N' | wc -l)" 26
}

@test "real Russian warnings come back as published from what a Latin receiver shows" {
    need_shared
    nvx-frame --unframed "$SHARED/messages/russian.txt" >published
    jq -r '.raw + "\nNNNN"' published | nvx-frame --unframed --script cyrillic >again
    # The published text has a Latin A and a Latin C among its Russian letters.
    same "$(jq -r .text again)" "$(jq -r '.text | gsub("A"; "А") | gsub("C"; "Ц")' published)"
    grep -q Ч again
}
