# shellcheck shell=bash
# Runs nvx-web on a free port of the loopback address, and drives Chromium through chromedriver.

SECRET='correct horse'

# serve [OPTION...]: sets $server, $port and $url. The state folder is s.
serve() {
    echo "$SECRET" >secret
    : >server.log
    nvx-web --state s --listen "${port:-0}" "$@" 2>server.log 3>&- &
    server=$!
    eventually grep -q serving server.log
    port=$(sed -n 's|.*serving .*:\([0-9]*\)/$|\1|p' server.log)
    url=http://127.0.0.1:$port
}

# Fails if the server did, as it does after a sanitizer's report.
stop_server() {
    local running=${server:-}
    server=
    [ -z "$running" ] || { kill "$running" && wait "$running"; }
}

store() {
    nvx-store --state s add >/dev/null
}

# get PATH [CURL_OPTION...]
get() {
    curl -sS --noproxy '*' --max-time 60 --path-as-is "${@:2}" "$url$1"
}

# status_of PATH [CURL_OPTION...]
status_of() {
    get "$@" -o /dev/null -w '%{http_code}'
}

# change REQUEST: the status of a POST that has the right to change the state.
change() {
    status_of "/api/$1" -X POST -H "Origin: $url" -H "Authorization: Bearer $SECRET"
}

# webdriver PATH JSON: posts a command to the browser's session, and writes its value.
webdriver() {
    local answer
    answer=$(curl -sS --noproxy '*' --max-time 120 --fail-with-body -d "$2" "$session$1") ||
        { echo "$answer" >&2 && return 1; }
    answer=${answer#'{"value":'}
    echo "${answer%'}'}"
}

# start_browser FOLDER: exports $session and $driver. $CHROMIUM may name the browser.
start_browser() {
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --no-proxy-server
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' "--user-data-dir=$1/profile")
    ((EUID != 0)) || flags+=(--no-sandbox)
    HOME=$1 chromedriver --port=0 >"$1/driver.log" 2>&1 3>&- &
    driver=$!
    eventually grep -q 'successfully on port' "$1/driver.log"
    session=http://127.0.0.1:$(sed -n 's/.*successfully on port \([0-9]*\).*/\1/p' "$1/driver.log")
    session+=/session
    session+=/$(webdriver '' "$(printf '%s\n' "${flags[@]}" |
        jq -Rn --arg binary "${CHROMIUM:-$(command -v chromium)}" '{capabilities: {alwaysMatch: {
            "goog:loggingPrefs": {browser: "SEVERE"},
            "goog:chromeOptions": {$binary, args: [inputs]}}}}')" | jq -re .sessionId)
    export session driver
}

stop_browser() {
    curl -sS --noproxy '*' --max-time 60 -X DELETE "$session" >/dev/null
    kill "$driver"
}

# open_page WIDTH HEIGHT [PIXEL_RATIO]
open_page() {
    webdriver /goog/cdp/execute '{"cmd": "Emulation.setDeviceMetricsOverride", "params":
        {"width": '"$1"', "height": '"$2"', "deviceScaleFactor": '"${3:-1}"', "mobile": false}}'
    webdriver /url "{\"url\": \"$url/\"}"
} >/dev/null

# js EXPRESSION: its value in the page, as JSON. It has no double quote or backslash.
js() {
    webdriver /execute/sync "{\"args\": [], \"script\": \"return ${1//$'\n'/ }\"}"
}

# holds EXPRESSION: waits until it is true.
holds() {
    eventually is_true "$1"
}

is_true() {
    same "$(js "Boolean($1)")" true
}

# shows SELECTOR TEXT: waits until the visible elements have these texts, joined by |.
shows() {
    eventually has_text "$1" "$2"
}

has_text() {
    same "$(js "[...document.querySelectorAll(\`$1\`)].filter((each) => each.checkVisibility())
        .map((each) => each.textContent).join('|')")" "\"$2\""
}

# on_element SELECTOR COMMAND JSON
on_element() {
    local found
    found=$(webdriver /element "{\"using\": \"css selector\", \"value\": \"$1\"}") || return
    found=${found%\"\}}
    webdriver "/element/${found##*\"}/$2" "$3" >/dev/null
}

click() {
    eventually on_element "$1" click '{}'
}

# type_into SELECTOR TEXT
type_into() {
    eventually on_element "$1" value "{\"text\": \"$2\"}"
}
