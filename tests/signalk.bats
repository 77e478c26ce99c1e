#!/usr/bin/env bats
# nvx-ins --signalk. tests/signalk-server/ repeats the main cases against the real server.
load helpers
load bridge

setup() {
    isolate
    area='FIRING IN AREA BOUNDED BY 50-10N 001-10W, 50-20N 001-10W, 50-20N 001-30W'
}

teardown() {
    stop_all
}

# values PREFIX FILTER [FILE]: applies the filter to the last value of each path with that prefix.
values() {
    jq -rs --arg prefix "$1" "[.[].updates[]?.values[] | select(.path | startswith(\$prefix))]
        | group_by(.path) | .[][-1] | $2" "${3:-deltas}"
}

has() {
    same "$(values "$1" "$2" "${4:-deltas}" | paste -sd' ')" "$3"
}

# serve: nvx-ins reads the FIFO 'in', and ./heard gets what its TCP peer hears.
serve() {
    fifo in
    start nvx-ins --signalk --state s --port tcp-listen:0 <in 2>log
    eventually grep -q '[0-9]$' log
    peer "TCP:127.0.0.1:$(grep -o '[0-9]*$' log)"
}

@test "each message is one delta, in its own script and with its doubtful characters" {
    { message GA42 'BUOY UNL*T' && message QA01 '东海' '{"khz":486,"raw":"ABCDEF"}'; } |
        nvx-ins --signalk >deltas
    has communication '"\(.path) \(.value.text) \(.value.cer)"' \
        'communication.navtex.486.QA01 东海 0 communication.navtex.518.GA42 BUOY UNL*T 10'
    same "$(jq -r .context deltas | uniq)" vessels.self
}

@test "a long text is sent whole, in deltas that fit a datagram" {
    jq -cn '{id: "GA42", text: ("БУЙ " * 7999 + "END")}' >record
    nvx-ins --signalk record >deltas
    same "$(values communication .value.text | tr -d '\n')" "$(jq -r .text record)"
    has communication .value.part '1 2'
    (($(LC_ALL=C awk '{ if (length > most) most = length } END { print most }' deltas) < 65000))
}

@test "points become notes and areas regions, but the lows of a forecast do not" {
    { message GA42 'BUOY <B> 51-30N 001-15E UNLIT' && message GA43 "$area" &&
        message GE01 'LOW 990 AT 55N 010W'; } | nvx-ins --signalk >deltas
    has resources.regions '"\(.value.name) \(.value.feature.geometry.type)"' 'NAVTEX GA43 Polygon'
    has resources.notes 'select(.value.name == "NAVTEX GA42").value | "\(.position[]) \(.description)"' \
        '51.5 BUOY ‹B› 51-30N 001-15E UNLIT 1.25 BUOY ‹B› 51-30N 001-15E UNLIT'
    has resources '.path | test("\\.[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-a[0-9a-f]{3}-[0-9a-f]{12}$")' \
        'true true true'
}

@test "a fault is a notification until it ends" {
    local fault='{"type":"status","part":"receiver","khz":518,"detail":"no samples","fault":'
    echo "${fault}true}" | nvx-ins --signalk >deltas
    has notifications '"\(.path) \(.value.state)"' 'notifications.navtex.fault.receiver_518_kHz warn'
    printf '%s\n' "${fault}true}" "${fault}false}" | nvx-ins --signalk >deltas
    has notifications .value.state normal
}

@test "SAR is an alarm until it is acknowledged in nvx" {
    message GD18 'YACHT OVERDUE' >sar
    nvx-alert --state s sar >/dev/null
    serve
    eventually has notifications.navtex.GD18 '"\(.value.state) \(.value.method[1])"' 'alarm sound' heard
    nvx-alert --state s --ack
    eventually has notifications.navtex.GD18 .value.state normal heard
}

@test "a new peer gets the stored warnings, and a cancelled one leaves its chart" {
    message GA43 "$area" | nvx-store --state s add >/dev/null
    serve
    eventually has resources .value.name 'NAVTEX GA43 NAVTEX GA43' heard
    message GA44 'CANCEL GA43' | nvx-store --state s add >in
    eventually has resources .value 'null null' heard
}

@test "the ship's position comes from the server, and that of an AIS target does not" {
    at() {
        printf '{"context":"vessels.%s","updates":[{"values":[{"path":"navigation.position",' "$1"
        printf '"value":{"latitude":%s,"longitude":-1.5}}]}]}\r\n' "$2"
    }
    position_is() {
        same "$(nvx-ins --state s --show | jq .latitude)" "$1"
    }
    serve
    eventually grep -q '"subscribe".*navigation.position' heard
    { echo '{"name":"server","self":"vessels.urn:own"}' && at urn:own 50.25 && at urn:other 10; } >said
    eventually position_is 50.25
    at self 51.25 | nvx-ins --signalk --state s >/dev/null
    position_is 51.25
}

@test "[signalk] in nvx.conf sends a live station's messages" {
    printf 'ZCZC GD18\nYACHT OVERDUE\nNNNN\n' | nvx-mod --rate 8000 --output signal.wav
    peer TCP-LISTEN:0,bind=127.0.0.1
    eventually grep -q 'listening on' peer.log
    printf '%s\n' 'state = s' '[receiver 518]' 'file = signal.wav' '[signalk]' \
        "port = tcp:$(grep -m1 'listening on' peer.log | grep -o '[0-9]*$')" >nvx.conf
    nvx-receive --config nvx.conf --quiet
    eventually has communication .value.text 'YACHT OVERDUE' heard
    has notifications.navtex.GD18 .value.state alarm heard
}

@test "examples/signalk-chart puts and deletes the resources over HTTP" {
    cat >server <<'END'
#!/bin/sh
sed '/^\r$/q' >>requests
printf 'HTTP/1.0 200 OK\r\nContent-Length: 0\r\n\r\n'
cat >/dev/null
END
    chmod +x server
    start socat -d -d TCP-LISTEN:0,bind=127.0.0.1,fork EXEC:./server 2>log </dev/null
    eventually grep -q 'listening on' log
    { message GA42 'BUOY 51-30N 001-15E' && message GA42 'BUOY 51-30N 001-15E' '{"cancelled":true}'; } |
        nvx-ins --signalk | no_proxy='*' SIGNALK_TOKEN=secret "$ROOT/examples/signalk-chart" \
        "http://127.0.0.1:$(grep -m1 'listening on' log | grep -o '[0-9]*$')"
    same "$(grep -oE '^[A-Z]+ /signalk/v2/api/resources/notes/' requests | cut -d' ' -f1 | xargs)" 'PUT DELETE'
    same "$(grep -c '^Authorization: Bearer secret' requests)" 2
}

@test "[signalk] needs a port, and not that of the bridge" {
    printf '%s\n' '[signalk]' >nvx.conf
    run -2 nvx-receive --config nvx.conf --dry-run
    contains "$output" '[signalk] needs port'
    printf '%s\n' 'port = udp:4123' '[bridge]' 'port = udp:4123' >>nvx.conf
    run -2 nvx-receive --config nvx.conf --dry-run
    contains "$output" 'needs a port of its own'
}
