#!/usr/bin/env bats
# nvx-web over HTTP. page.bats has the page.
# shellcheck disable=SC2154
load helpers
load web

setup() {
    isolate
}

teardown() {
    [ -z "${follower:-}" ] || kill "$follower"
    stop_server
}

# ids PATH
ids() {
    get "$1" | jq -r '[(.features? // .)[] | (.properties // .).id] | join(" ")'
}

warnings() {
    message EA01 'WRECK IN 50-10N 002-00W'
    message EA02 'BUOY UNL*T IN 53-00N 003-00E'
    message EB03 'GALE. LOW 990 HPA 58N 020W'
    message GA04 'AREA BOUNDED BY 50-00N 003-00W, 50-10N 003-00W, 50-10N 003-20W' '{"khz":490}'
    message EA05 'CANCEL EA01'
    message ED06 'MAN OVERBOARD 55-00N 001-00E'
}

# many COUNT: in an archive that keeps them all. Pairs of them have the same time.
many() {
    nvx-store --state s keep all
    jq -cn --argjson count "$1" 'range($count) | {
        id: ([65 + . % 24, 69 + . / 24 % 20, 48 + . / 480 % 10, 49] | implode),
        received: (1735689600 + (. / 2 | floor) * 300 | todate), text: ("WARNING \(.)\n" * 30)}' | store
}

follow_events() {
    curl -sN --noproxy '*' "$url/api/events${1:-}" >events 3>&- &
    follower=$!
    eventually grep -q '^event: status' events
}

@test "the messages are those of nvx-store list, across pages and in both orders" {
    serve
    same "$(get /api/messages | jq -c .)" '[]'
    many 1100
    nvx-store --state s list | jq -cs . >listed
    get /api/messages | jq -c . | cmp - listed
    same "$(get '/api/messages?newest=1050&words=warn' | jq -c 'map(.key)')" \
        "$(jq -c 'map(.key) | reverse | .[:1050]' listed)"
}

@test "the heard log and its stations are those of nvx-store" {
    serve
    same "$(get /api/heard) $(get /api/stations)" '[] []'
    many 150
    for name in heard stations; do
        get "/api/$name" | jq -c '.[]' | cmp - <(nvx-store --state s "$name" | jq -c .)
    done
    same "$(get /api/heard | jq length) $(get '/api/heard?stations=A' | jq length)" '150 7'
}

@test "messages are chosen by words, station, subject, channel, range and validity" {
    warnings | store
    serve --position 50.1,-2.2
    same "$(ids '/api/messages?words=buoy')" EA02
    same "$(ids '/api/messages?stations=g')" GA04
    same "$(ids '/api/messages?subjects=b-d&khz=518')" 'EB03 ED06'
    same "$(ids '/api/messages?in-force&newest=9&subjects=A')" 'EA05 GA04 EA02'
    # The range hides no weather, no search and rescue, and nothing without a position.
    same "$(ids '/api/messages?range=20')" 'EA01 EB03 EA05 ED06'
    same "$(get '/api/messages?details&key=1' |
        jq -c '.[] | [.sender.name, .distance_nm, .title, .notes]')" \
        '["Niton",8.7,"Navigational warning",["Cancelled by EA05"]]'
    for wrong in range=far stations=1 newest=0 word=buoy "words=$(printf %0201d 0)"; do
        same "$(status_of "/api/messages?$wrong")" 400
    done
    same "$(status_of '/api/messages?words=%22%27%3B(%FF*')" 200
}

@test "the chart files are those of nvx-geo for the warnings in force, and always current" {
    serve --position 50.1,-2.2
    warnings | store
    nvx-store --state s list | jq -c 'select(.cancelled | not)' >in-force
    get /warnings.geojson | cmp - <(nvx-geo --position 50.1,-2.2 in-force)
    get /warnings.gpx | cmp - <(nvx-geo --gpx in-force)
    same "$(get /warnings.gpx | grep -o '<sym>[^<]*\|<trk>' | xargs)" \
        '<sym>Hazard-Warning <sym>Info-Info <sym>Hazard-Danger <trk>'
    same "$(get '/warnings.geojson?newest=1' | jq .more)" true
    message EA07 'CANCEL EA02' | store
    same "$(ids /warnings.geojson)" 'EB03 GA04 ED06'
    contains "$(get /warnings.gpx -I)" 'Cache-Control: no-store'
}

@test "events bring every new message once, and the status" {
    message EA01 OLD | store
    serve
    follow_events
    many 40
    echo '{"type":"status","part":"printer","fault":true,"detail":"no paper"}' | store
    eventually grep -q 'printer: no paper' events
    eventually grep -q 'WARNING 39' events
    same "$(grep -A1 '^event: message' events | sed -n 's/^data: //p' | jq .key)" "$(seq 2 41)"
}

@test "the status has each receiver's condition, and only a spectrum's follower asks for more" {
    echo '{"type":"status","part":"receiver","khz":518,"state":"clipping","level_db":-1,
        "spectrum":{"from_hz":0,"step_hz":1,"db":[1]}}' | tr -d '\n' | store
    serve
    same "$(get /api/status | jq -c '.receivers[] | [.title, .spectrum.db]')" '["518 kHz",[1]]'
    follow_events
    run -1 grep '"spectrum"' events
    [ ! -e s/watch.lock ]
    kill "$follower"
    follow_events '?spectrum'
    eventually grep -q '"spectrum"' events
    eventually test -e s/watch.lock
}

@test "by default it listens on loopback, and changes nothing" {
    message EA01 TEXT | store
    serve
    contains "$(cat server.log)" 'http://127.0.0.1:'
    grep -q "0100007F:$(printf %04X "$port") 00000000:0000 0A" /proc/net/tcp
    same "$(get /api/status | jq .writable)" false
    for request in tag?key=1 read?key=1 read-all acknowledge?alert=1; do
        same "$(change "$request")" 403
        same "$(SECRET='' change "$request")" 403
    done
    same "$(status_of /api/messages -X DELETE)" 405
    same "$(nvx-store --state s list | jq -c '[.tagged, .unread]')" '[false,true]'
    run -1 nvx-web --state s --listen "$port"
    contains "$output" 'Address already in use'
}

@test "a change needs a POST, the secret and the server's own origin" {
    message EA01 TEXT | store
    serve --secret-file secret
    local tag='/api/tag?key=1' own="Origin: $url" right="Authorization: Bearer $SECRET"
    same "$(status_of "$tag" -H "$own" -H "$right")" 405
    same "$(status_of "$tag" -X POST -H "$right")" 403
    for origin in null http://other.example "$url.other.example" http://127.0.0.1:1; do
        same "$(status_of "$tag" -X POST -H "$right" -H "Origin: $origin")" 403
    done
    same "$(status_of "$tag" -X POST -H "$own")" 401
    same "$(status_of "$tag" -X POST -H "$own" -H "${right}s")" 401
    same "$(status_of "$tag" -X POST -H "$own" -H "${right%e}")" 401
    same "$(nvx-store --state s list | jq .tagged)" false

    same "$(change tag?key=1) $(change read?key=1) $(change tag?key=9) $(change tag)" '200 200 404 404'
    same "$(nvx-store --state s list | jq -c '[.tagged, .unread]')" '[true,false]'
    message EA02 OTHER | store
    same "$(change untag?key=1) $(change read-all)" '200 200'
    same "$(get /api/status | jq -c '.archive | [.stored, .unread, .tagged]')" '[2,0,0]'
}

@test "wrong secrets make one address wait, and not another" {
    message EA01 TEXT | store
    serve --secret-file secret
    is_refused() { [ "$(SECRET=guess change tag?key=1)" = 429 ]; }
    eventually is_refused
    same "$(status_of '/api/tag?key=1' -X POST -H "Origin: $url" --interface 127.0.0.2 \
        -H "Authorization: Bearer $SECRET")" 200
}

@test "a secret is read as editors save it, and a weak or missing one is refused" {
    printf '\xEF\xBB\xBF %s \r\n' "$SECRET" >saved
    serve --secret-file saved
    same "$(change read-all)" 200
    for text in '' short 'пароль-пароль'; do
        echo "$text" >weak
        run -1 nvx-web --state s --listen 0 --secret-file weak
        contains "$output" 'weak: the first line must be the secret'
    done
    run -1 nvx-web --state s --listen 0 --secret-file absent
    contains "$output" 'absent: No such file'
}

@test "one alert is acknowledged at a time, and its message is then read" {
    { message ED01 'MAN OVERBOARD' && message ED02 'FLARES SEEN'; } | tee records | store
    nvx-alert --state s <records >/dev/null
    serve --secret-file secret
    same "$(change acknowledge)" 404
    same "$(change "acknowledge?alert=$(get /api/status | jq '.sar[0].alert')")" 200
    same "$(get /api/status | jq -c '[.sar[].record.id]')" '["ED01"]'
    same "$(ids '/api/messages?unread')" ED01
}

@test "a foreign host name is refused unless it is configured" {
    serve --hosts 'navtex.lan, boat'
    for host in localhost "localhost:$port" NAVTEX.lan. boat:80 '[::1]:8518' "$(uname -n)"; do
        same "$host $(status_of /api/status -H "Host: $host")" "$host 200"
    done
    for host in other.example lan navtex.lan.other.example 127.0.0.1.other.example navtex.lan,,boat \
        localhost:80@other.example '[boat]' . ''; do
        same "$host $(status_of /api/status -H "Host:$host")" "$host 403"
    done
    same "$(status_of / -H 'Host: other.example')" 403
    run -2 nvx-web --hosts http://boat
}

@test "only the page's own files are served, and every reply has the security policy" {
    serve
    for file in "$ROOT"/share/web/*; do
        get "/${file##*/}" | cmp - "$file"
    done
    for path in /../stations.tsv /%2e%2e/nvx.conf /./main.js //main.js /s/nvx.db /secret /web/; do
        same "$path $(status_of "$path")" "$path 404"
    done
    for path in / /api/messages /absent; do
        run -0 get "$path" -i
        contains "$output" "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self';"
        contains "$output" 'X-Content-Type-Options: nosniff'
    done
    get /main.js --etag-save etag >/dev/null
    same "$(status_of /main.js --etag-compare etag)" 304
    (($(stat -c %s "$ROOT/share/web/coastline.json") <= 3000000))
}

@test "a request that is too large is refused" {
    serve
    same "$(status_of / -H "X-Padding: $(printf %08000d 0)")" 200
    same "$(status_of / -H "X-Padding: $(printf %017000d 0)")" 431
    same "$(status_of "/$(printf %017000d 0)")" 414
    same "$(status_of /api/read-all -d body)" 413
    same "$(status_of /api/read-all -d body -H 'Transfer-Encoding: chunked')" 413
}

@test "a connection is closed when it is idle, or when its request never ends" {
    serve --timeout 1
    local idle slow
    exec {idle}<>"/dev/tcp/127.0.0.1/$port" {slow}<>"/dev/tcp/127.0.0.1/$port"
    cannot_write() { ! (echo 'X-More: 1' >&"$slow"); }
    echo 'GET / HTTP/1.1' >&"$slow"
    eventually cannot_write
    timeout 60 cat <&"$idle"
}

@test "stalled clients and a full server delay neither another client nor the store" {
    many 1100
    serve --timeout 3600
    follow_events
    local first connection i
    exec {first}<>"/dev/tcp/127.0.0.1/$port"
    for i in {1..300}; do
        exec {connection}<>"/dev/tcp/127.0.0.1/$port"
        ((i % 30)) || printf 'GET /api/messages HTTP/1.1\r\nHost: localhost\r\n\r\n' >&"$connection"
    done
    # The connection that was idle longest has made way.
    timeout 60 cat <&"$first"
    message EA99 ARRIVAL | store
    same "$(ids '/api/messages?newest=1')" EA99
    eventually grep -q ARRIVAL events
    # No reader holds the database, or its log could not be emptied.
    same "$(sqlite3 -cmd '.timeout 60000' s/nvx.db 'PRAGMA wal_checkpoint(TRUNCATE)')" '0|0|0'
}

@test "a database that cannot be read is a fault and an error, never an empty list" {
    message EA01 TEXT | store
    sqlite3 s/nvx.db 'PRAGMA user_version = 999'
    serve
    same "$(status_of /api/messages) $(status_of /warnings.gpx)" '503 503'
    contains "$(get /api/status | jq -r '.faults[]')" 'newer release'
    local status=0
    stop_server || status=$?
    same "$status" 1
}

@test "nvx-receive runs it from [web], starts it again, and stops it" {
    printf 'ZCZC EA42\nBUOY UNLIT\nNNNN\n' | nvx-mod --tail 3 | tail -c +45 >signal
    echo "$SECRET" >secret
    printf '%s\n' '[receiver]' 'command = cat signal; exec sleep 600' 'raw = s16' 'rate = 8000' \
        '[web]' 'listen = 0' 'hosts = boat' 'secret-file = secret' >nvx.conf
    contains "$(nvx-receive --config nvx.conf --state s --dry-run)" \
        $'\nnvx-web --state s --listen 0 --hosts boat --secret-file secret >'
    nvx-receive --config nvx.conf --state s >/dev/null 2>log 3>&- &
    server=$!
    has_message() {
        url=$(grep -o 'http://[0-9.:]*' log | tail -n 1) && same "$(ids /api/messages)" EA42
    }
    eventually has_message
    same "$(change tag?key=1)" 200
    kill -KILL "$(pgrep -P "$server" -x nvx-web)"
    eventually grep -q 'web: works again' log
    has_message
    stop_server
    run -7 get /
}

@test "a DSC call is headed by its category, and a self-cancel as one" {
    local alert='99 91 23 45 0 105 14 30 50 09 15 12 34 109 127'
    printf '%s\n' "112 $alert" "116 112 99 91 23 45 0 110 $alert" | nvx-mod --dsc --dots 20 |
        nvx-demod - | nvx-dsc | nvx-alert --state s >/dev/null
    serve
    same "$(get /api/status | jq -r '[.sar[].record.title] | join(" ")')" 'self-cancel distress'
}
