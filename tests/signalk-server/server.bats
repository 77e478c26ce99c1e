#!/usr/bin/env bats
# nvx-ins --signalk against the real signalk-server. Run by make test-signalk.
load ../helpers
load ../bridge

setup() {
    isolate
    mkdir -p server/node_modules/@signalk
    ln -s "$NVX_SIGNALK/node_modules/@signalk/resources-provider" server/node_modules/@signalk
    echo '{"mdns": false, "pipedProviders": [{"id": "nvx", "enabled": true, "pipeElements": [
        {"type": "providers/simple", "options": {"type": "SignalK", "subOptions":
            {"type": "udp", "port": 4123}}}]}]}' >server/settings.json
    PATH=$NVX_SIGNALK/node_modules/.bin:$PATH start signalk-server -c "$PWD/server" >server.log 2>&1 </dev/null
    eventually get v1/api/self || eventually get v1/api/self
    fifo in
}

teardown() {
    stop_all
}

get() {
    curl --silent --fail --noproxy '*' "http://127.0.0.1:3000/signalk/$1"
}

# holds PATH FILTER EXPECTED
holds() {
    same "$(get "$1" | jq -r "$2")" "$3"
}

# messages_and_alerts PORT
messages_and_alerts() {
    local self=v1/api/vessels/self fault='{"type":"status","part":"receiver","khz":518,"fault":'
    start nvx-ins --signalk --state s --port "$1" <in
    message GD18 'YACHT OVERDUE AT 50-30N 001-15W' | tee in | nvx-alert --state s >/dev/null
    echo "${fault}true}" >in
    eventually holds "$self/communication/navtex/518/GD18" .value.text 'YACHT OVERDUE AT 50-30N 001-15W'
    eventually holds "$self/resources/notes" '.[].value.position.latitude' 50.5
    eventually holds "$self/notifications/navtex" '.GD18.value.state' alarm
    eventually holds "$self/notifications/navtex/fault" '.[].value.state' warn
    sleep 2 # nvx-ins looks at the alerts once a second
    nvx-alert --state s --ack
    echo "${fault}false}" >in
    eventually holds "$self/notifications/navtex" '.GD18.value.state' normal
    eventually holds "$self/notifications/navtex/fault" '.[].value.state' normal
}

@test "over UDP, the server takes messages, notes and notifications that clear" {
    messages_and_alerts udp:127.0.0.1:4123
}

@test "over TCP it does the same, and gives the ship's position" {
    position_is_known() {
        echo '{"updates":[{"values":[{"path":"navigation.position","value":{"latitude":50.25,"longitude":-1.5}}]}]}' |
            socat - UDP:127.0.0.1:4123
        same "$(nvx-ins --state s --show | jq .latitude)" 50.25
    }
    messages_and_alerts tcp:127.0.0.1:8375
    eventually position_is_known
}

@test "examples/signalk-chart puts warnings in the Resources API, which Freeboard-SK reads" {
    local area='FIRING IN AREA BOUNDED BY 50-10N 001-10W, 50-20N 001-10W, 50-20N 001-30W'
    eventually holds v2/api/resources/regions length 0
    message GA43 "$area" | nvx-ins --signalk | "$ROOT/examples/signalk-chart" http://127.0.0.1:3000
    holds v2/api/resources/regions '.[] | "\(.name) \(.feature.geometry.type)"' 'NAVTEX GA43 Polygon'
    holds v2/api/resources/notes '.[].description' "$area"
    message GA43 "$area" '{"cancelled":true}' | nvx-ins --signalk |
        "$ROOT/examples/signalk-chart" http://127.0.0.1:3000
    holds v2/api/resources/regions length 0
    holds v2/api/resources/notes length 0
}
