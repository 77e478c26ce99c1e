#!/usr/bin/env bats
# The ports of nvx-alert and nvx-ins, over real ptys and loopback sockets.
# shellcheck disable=SC2016,SC1003
load helpers
load bridge

setup() {
    isolate
    fifo alerts
    fifo messages
}

teardown() {
    stop_all
}

start_alert() {
    start nvx-alert --state s --port "$1" <alerts 2>>alert.log
    alert=$!
}

start_ins() {
    start nvx-ins --state s --port "$1" <messages 2>>ins.log
    ins=$!
}

all_whole() {
    run -1 grep -avE $'^\\$CR[A-Z]{3},[^$*]{0,70}\\*[0-9A-F]{2}\r$' heard
}

@test "a port that is named wrongly is refused, with the reason" {
    for port in /dev/null,9601 tcp: tcp:host tcp:0 tpc:1234 tcp:1,450 udp:1,450=X udp:1,loud ''; do
        run -2 nvx-ins --port "$port"
        contains "$output" "'$port': "
    done
    echo precious >file
    run -1 nvx-ins --port file
    contains "$output" "file: not a serial line"
}

@test "8.1.2 both programs share a serial line, and each carries on when the other dies" {
    serial_peer
    start_ins line
    say INCRQ,NRM
    hears NRM,3,3
    same "$(stty -F line speed)" 4800
    start_alert line
    hears HBT
    message GD01 HELP | tee alerts >messages
    hears 'NRX.*HELP'
    hears '003,A,V'
    say CAACN,,,3122,1,A,C
    hears ARC

    kill -KILL "$ins"
    hears HBT 2
    say INACK,003
    hears '003,V,A'
    start_ins line
    message GA02 'AFTER A RESTART' >messages
    hears 'NRX.*RESTART'
    stop "$alert"
    message GA03 ALONE >messages
    hears 'NRX.*ALONE'
    say INCRQ,FSI
    hears CRFSI
    stop "$ins"
    all_whole
}

@test "8.1.7 an alert and a new message overtake a long replay, between whole messages" {
    long_message GA00 8 | jq -c '("GA", "HA", "JA", "KA") as $id | range(10; 100) as $n |
        .id = "\($id)\($n)"' | nvx-store --state s add >/dev/null
    serial_peer
    start_alert line,38400
    start_ins line,38400
    hears HBT
    message GA01 READY >messages
    hears READY
    same "$(stty -F line speed)" 38400
    say INCRQ,NRX
    hears ,GA11,
    message GD01 HELP | tee alerts >messages
    hears 3122,1,1
    hears 'NRX.*HELP'
    run -1 grep ,KA99, heard
    awk -F, '/NRX/ { open = $2 != $3 } !/NRX/ && open { exit 1 }' heard
}

@test "an alert cuts into a message that would keep it waiting" {
    serial_peer
    start_alert line
    start_ins line
    long_message GA01 700 >messages
    hears 'NRX,...,002'
    message GD01 HELP >alerts
    hears '003,A,V'
    run -1 grep 'LINE 700' heard
}

@test "a serial line that is absent, or goes and comes back, is picked up with nothing lost" {
    start_alert line,38400
    start_ins line,38400
    message GD01 'WHILE ABSENT' | tee alerts >messages
    eventually grep -q 'line: No such file' alert.log ins.log
    serial_peer
    hears 'NRX.*WHILE ABSENT'
    hears '003,A,V'
    stop "$!" || true
    eventually sh -c 'test "$(cat alert.log ins.log | grep -c "trying again")" = 2'
    message GA02 'WHILE UNPLUGGED' >messages
    : >heard
    serial_peer
    hears 'NRX.*WHILE UNPLUGGED'
    hears '003,A,V'
}

@test "messages that wait for the port outlive a restart, and SAR goes first" {
    start_ins line
    { message GA01 ONE && message GA02 TWO && message GD03 THREE; } >messages
    eventually sh -c 'test "$(sqlite3 s/nvx.db "SELECT count(*) FROM outbox")" = 3'
    eventually drained messages
    kill -KILL "$ins"
    serial_peer
    start_ins line
    hears NRX 3
    stop "$ins"
    same "$(nvx-ins --read heard | jq -r .id | xargs)" "GD03 GA01 GA02"
    prints 0 sqlite3 s/nvx.db 'SELECT count(*) FROM outbox'
}

@test "a TCP server listens on loopback only, and serves every client" {
    start_alert tcp-listen:0
    port=$(listening_port alert.log)
    grep -q " 0100007F:$(printf %04X "$port") 00000000:0000 0A" /proc/net/tcp
    message GD01 HELP >alerts
    peer "TCP:127.0.0.1:$port"
    hears '003,A,V'
    sentence INACK,003 | socat - "TCP:127.0.0.1:$port" >second
    hears '003,V,A'
    stop "$alert"
}

@test "a message is not wasted on a client that has left" {
    start_ins tcp-listen:0
    port=$(listening_port ins.log)
    sentence INCRQ,FSI >query
    start socat -t 600 - "TCP:127.0.0.1:$port" <query >>heard
    hears CRFSI
    stop "$!" || true
    message GA01 KEPT >messages
    eventually sh -c 'sqlite3 s/nvx.db "SELECT record FROM outbox" | grep -q KEPT'
    peer "TCP:127.0.0.1:$port"
    hears KEPT
}

@test "a TCP connection is shared, and made again when the server is back" {
    peer TCP-LISTEN:0,bind=127.0.0.1,reuseaddr
    server=$!
    port=$(listening_port peer.log)
    start_alert "tcp:127.0.0.1:$port"
    start_ins "tcp:$port"
    message GA01 FIRST >messages
    hears FIRST
    hears HBT
    stop "$server" || true
    eventually grep -q 'trying again' alert.log ins.log
    message GA02 SECOND >messages
    peer "TCP-LISTEN:$port,bind=127.0.0.1,reuseaddr"
    hears SECOND
    hears HBT 2
}

@test "--once ends when all is sent, and --read takes NRX from a port" {
    start nvx-ins --read --port tcp-listen:0 >heard 2>log
    port=$(listening_port log)
    long_message GA01 300 >record
    nvx-ins --once --port "tcp:$port" record
    hears GA01
    same "$(jq .text heard)" "$(jq .text record)"
    peer TCP-LISTEN:0,bind=127.0.0.1
    message GD01 HELP | nvx-alert --once --port "tcp:$(listening_port peer.log)"
    hears 'SAR RX'
}

@test "UDP carries IEC 61162-450 both ways, and heeds the destination" {
    start_ins udp-listen:0,450=CR0007
    port=$(listening_port ins.log)
    peer "UDP:127.0.0.1:$port"
    tag() { sentence "$1" | tr -d '$\r\n'; }
    printf 'UdPbC\0\\%s\\%s\n' "$(tag d:CR0008,s:IN0001)" "$(sentence INCRQ,GGA)" >foreign
    socat -u - "UDP:127.0.0.1:$port" <foreign
    printf 'UdPbC\0\\%s\\%s\n' "$(tag d:CR0007,s:IN0001)" "$(sentence INCRQ,FSI)" >datagram
    cat datagram >said
    hears FSI
    long_message GA01 1 >messages
    hears NRX 2
    same "$(tr '\0' @ <heard | cut -d '$' -f 1)" "UdPbC@\\$(tag s:CR0007,n:1)\\
UdPbC@\\$(tag g:1-2-1,s:CR0007,n:2)\\
UdPbC@\\$(tag g:2-2-1,s:CR0007,n:3)\\"
}

@test "UDP goes to an address, and commands come to another" {
    start nvx-ins --read --port udp-listen:0 >heard 2>log
    start_ins "udp:127.0.0.1:$(listening_port log),450,listen=0"
    message GA01 DATAGRAM >messages
    hears DATAGRAM
    sentence INFSI,,004900,,,C | socat -u - "UDP:127.0.0.1:$(listening_port ins.log)"
    eventually sh -c 'nvx-ins --state s --show | grep -q second_khz.:490'
}

@test "multicast is sent and joined on the interface that is named" {
    start nvx-ins --read --port udp-listen:239.192.0.6:0,interface=127.0.0.1 >heard 2>log
    message GA01 MULTICAST |
        nvx-ins --once --port "udp:239.192.0.6:$(listening_port log),450,interface=127.0.0.1"
    hears MULTICAST
}

@test "a peer that babbles and never reads stalls nothing" {
    start_alert tcp-listen:0
    port=$(listening_port alert.log)
    message GD01 HELP >alerts
    eventually sh -c 'nvx-alert --state s --list | grep -q GD01'
    { yes "$(sentence CAACN,,,0,0,Q,C)" | head -n 20000 && head -c 1000000 /dev/zero; } >babble
    fifo noise
    start socat -u - "TCP:127.0.0.1:$port" <noise
    cat babble >noise
    # A program that falls far behind a flood may miss a command in it.
    obeys() {
        sentence INACK,003 >noise
        [ -z "$(nvx-alert --state s --list)" ]
    }
    eventually obeys
    peer "TCP:127.0.0.1:$port"
    message GD02 AGAIN >alerts
    hears '003,A,V'
    stop "$alert"
}

@test "with nobody there, input is still taken and the queue stays bounded" {
    message GA01 TEXT | jq -c 'range(3500) as $n | .text = "NUMBER \($n)"' >records
    start_ins line
    { message GD01 HELP && message GD02 HELP && cat records; } >messages
    eventually sh -c 'sqlite3 s/nvx.db "SELECT record FROM outbox" | grep -q "NUMBER 3499"'
    same "$(sqlite3 s/nvx.db "SELECT count(*), sum(record LIKE '%HELP%') FROM outbox")" "3000|2"
    contains "$(cat ins.log)" "too many messages are waiting"
}

@test "one serial line under two names is shared, also if it is plugged in later" {
    ln -s line by-id
    start_ins by-id,115200
    start_alert ./line,115200
    eventually grep -q 'No such file' ins.log
    eventually grep -q 'No such file' alert.log
    serial_peer
    message GD01 HELP | tee alerts >messages
    hears 'NRX.*HELP'
    hears '003,A,V'
    local count
    for count in {1..10}; do
        say INCRQ,FSI
        hears CRFSI "$count"
    done
    same "$(stty -F line speed)" 115200
    say INACK,003
    hears '003,V,A'
}

@test "one TCP address under two names is one connection" {
    peer TCP-LISTEN:0,bind=127.0.0.1
    port=$(listening_port peer.log)
    start_alert "tcp:$port"
    start_ins "tcp:LocalHost:$port"
    message GD01 HELP | tee alerts >messages
    hears 'NRX.*HELP'
    hears '003,A,V'
}

@test "ACK is obeyed behind several TAG blocks, and among several destinations" {
    start_alert udp-listen:0,450
    peer "UDP:127.0.0.1:$(listening_port alert.log)"
    tag() { printf '\\%s\\' "$(sentence "$1" | tr -d '$\r\n')"; }
    local tags count=0
    for tags in "$(tag g:1-1-7)$(tag s:IN0001,n:4)$(tag d:CR0001)" "$(tag d:CR0001,d:VR0001,s:IN0001)" \
        "$(tag d:VR0001)$(tag d:CR0001)"; do
        message "GD0$((++count))" HELP >alerts
        eventually sh -c 'nvx-alert --state s --list | grep -q HELP'
        printf 'UdPbC\0%s%s\n' "$tags" "$(sentence INACK,003)" >datagram
        cat datagram >said
        eventually sh -c '! nvx-alert --state s --list | grep -q HELP'
    done
}

@test "udp-listen on one address hears broadcasts, and shares its port with a plotter" {
    start_ins udp-listen:127.0.0.1:0
    port=$(listening_port ins.log)
    start socat -d -d -u "UDP-RECV:$port,bind=127.255.255.255,reuseaddr" - >plotter 2>plotter.log
    eventually grep -q 'starting data transfer' plotter.log
    sentence GPGLL,5130.00,N,00145.00,W,120000,A,A |
        socat -u - "UDP-DATAGRAM:127.255.255.255:$port,broadcast"
    eventually sh -c 'nvx-ins --state s --show | grep -q latitude.:51.5'
    eventually grep -q GPGLL plotter
    # The GPS receiver is not a peer, so the message waits for one.
    message GA01 KEPT >messages
    eventually drained messages
    peer "UDP-DATAGRAM:127.255.255.255:$port,broadcast"
    say INCRQ,FSI
    hears KEPT
}
