#!/usr/bin/env bats
# The page of nvx-web, in one headless Chromium against the real server.
# shellcheck disable=SC2154
load helpers
load web

setup_file() {
    ! command -v chromedriver >/dev/null || start_browser "$BATS_FILE_TMPDIR"
}

teardown_file() {
    [ -z "${driver:-}" ] || stop_browser
}

setup() {
    [ -n "${driver:-}" ] || skip "chromedriver is absent"
    isolate
}

# A script's error or a breach of the security policy fails the test.
teardown() {
    [ -n "${driver:-}" ] || return 0
    js 'localStorage.clear()' >/dev/null
    webdriver /url '{"url": "about:blank"}' >/dev/null
    stop_server &&
        same "$(webdriver /se/log '{"type": "browser"}' | jq -c 'map(select(.source != "network"))')" '[]'
}

@test "messages arrive by themselves, with all their facts, and are never markup" {
    message EA01 'WRECK IN 50-10N 002-00W' "{\"received\":\"$(date -ud '-150 min' +%FT%TZ)\"}" | store
    serve --position 50.1,-2.2
    open_page 1280 800
    shows '.card .age, .card .source, .label' 'Niton · 518 kHz|2 h ago|New|8.7 NM 062°|0 % errors'
    {
        message EA02 'LYME B*Y <img src=x onerror=alert(1)><b>BOLD</b> 50-00N 003-00W'
        message EA04 'CANCEL EA01'
        message QA03 '航行警告 ПРИП МУРМАНСК' '{"khz":486}'
    } | store
    shows 'h3 b' 'QA03|EA04|EA02|EA01'
    shows '.text:lang(zh)' '航行警告 ПРИП МУРМАНСК'
    shows '.doubt, .void' '*|Cancelled'
    holds "document.body.innerText.includes('<img src=x onerror=alert(1)><b>BOLD</b>')"
    shows '.marker:not(.ship)' EA02
    holds "!document.querySelector('img, .text b')"

    click '#open-settings'
    type_into '#own-words' 'lyme bay, (, мурманск'
    click '#settings .primary'
    shows mark 'МУРМАНСК|LYME B*Y|('
    type_into '[name=words]' wreck
    shows 'h3 b' EA01
    click '#open-filters'
    click '[type=reset]'
    click '[name=khz] [value=\"486\"]'
    shows 'h3 b' QA03
}

@test "the chart and the list find each other, and incomplete shapes and forecasts look it" {
    {
        message EA01 'AREA BOUNDED BY 50-00N 003-00W, 50-10N 003-00W, 50-10N 003-20W'
        message EA02 'CABLE ALONG TRACKLINE JOINING 49-50N 002-00W, 49-55N 001-30W'
        message EA03 'WRECKS IN 50-20N 001-50W AND 5*-2*N 00*-10W'
        message EE04 'LOW 990 HPA 50-30N 004-00W'
    } | store
    serve --position 50.1,-2.2
    open_page 1280 800
    shows .marker 'Ship|EA03 ?|EA02|EA01'
    shows '.marker.incomplete, .label.incomplete' 'Not fully charted|EA03 ?'
    shows '.credit strong' 'Not for navigation'
    holds "document.querySelectorAll('path.shape').length === 2"
    holds "[...document.querySelectorAll('#map canvas')].some((tile) =>
        tile.getContext('2d').getImageData(128, 128, 1, 1).data[3] === 255)"

    click '.marker[title^=EA02]'
    shows '.open h3 b' EA02
    type_into '.card.open' j
    shows '.open h3 b, .marker.selected' 'EA01|EA01'
    click '#show-weather'
    shows .marker.weather EE04
}

@test "search and rescue takes the screen and sounds, until it is acknowledged with the secret" {
    serve --secret-file secret
    open_page 390 800
    click '#open-settings'
    click '#sound'
    click '#settings .primary'
    js 'OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => (window.sounded = true), 0'
    message ED01 'MAN OVERBOARD' | tee records | store
    nvx-alert --state s <records >/dev/null
    shows '#sar .text' 'MAN OVERBOARD'
    holds window.sounded
    click '#sar-hide'
    shows '#sar-banner span' 'Search and rescue: 1 message is not acknowledged.'
    message ED02 'FLARES SEEN' | store
    shows '#sar .text' 'MAN OVERBOARD|FLARES SEEN'

    click '#sar .primary'
    type_into '#secret' 'a guess\n'
    shows '#unlock-hint' 'That secret is wrong. Try again.'
    type_into '#secret' "$SECRET\n"
    shows '#sar .text' 'FLARES SEEN'
    click '#sar .primary'
    shows '#sar, #sar-banner' ''
    same "$(nvx-store --state s list | jq .unread | xargs)" 'false false'
    holds 'document.body.scrollWidth === 390'
}

@test "a lost server is reported, and the page recovers with what it missed" {
    serve
    open_page 800 1100
    shows '#summary' 'No messages yet. A station sends every four hours.'
    stop_server
    holds "document.body.innerText.includes('No connection to the receiver')"
    message EA01 MISSED | store
    serve
    shows '.text, #lost' MISSED
}

@test "the receivers' page has the waterfall, level, advice, faults and stations, in three sets of colours" {
    seq 30 | nvx-mod --centre 1700 --ebn0 20 | nvx-demod --khz 518 --spectrum - |
        grep '"state":"signal"' | tail -n 1 >signal
    echo '{"type":"status","part":"printer","fault":true,"detail":"<b>no paper"}' | store
    message EA01 TEXT '{"received":"2026-03-14T09:21:07Z"}' | store
    serve --position 50.1,-2.2
    open_page 1280 800
    type_into body 3
    shows '#heard td:not(:has(.age))' 'ENiton|518|46 NM 051°|1|2026-03-14 09:21 UTC'
    # A receiver that stops reporting would become a fault.
    is_live() { store <signal && has_text '.panel .lamp, .advice' \
        '●receiving|A good signal. Each message is shown when it has ended.'; }
    eventually is_live
    is_drawn() { store <signal && is_true "document.querySelector('.panel canvas').width > 500 &&
        /SNR[0-9.]+ dB/.test(document.querySelector('.meters').textContent) &&
        document.querySelector('#faults').textContent === 'Fault: printer: <b>no paper'"; }
    eventually is_drawn

    local backgrounds=()
    for _ in 1 2 3; do
        click '#light'
        backgrounds+=("$(js 'getComputedStyle(document.body).backgroundColor')")
    done
    same "$(printf '%s\n' "${backgrounds[@]}" | sort -u | wc -l)" 3
}
