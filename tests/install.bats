#!/usr/bin/env bats
# The first commands, make install, the Debian package and the completion.
# They use the programs under test, as built.
load helpers
load web

setup() {
    isolate
    unset MAKEFLAGS MAKELEVEL CC CFLAGS CPPFLAGS LDFLAGS LDLIBS PREFIX DESTDIR
}

teardown() {
    stop_server
}

# make_in TREE ARGUMENT...: takes the programs as built.
make_in() {
    make -s -C "$1" -o all "${@:2}"
}

# works PREFIX: with nothing of the checkout on PATH. Only the station list knows of Niton.
works() {
    printf 'ZCZC EA42\nBUOY UNLIT\nNNNN\n' | "$1/bin/nvx-mod" --tail 3 >a.wav
    contains "$(PATH=/nowhere "$1/bin/nvx-decode" a.wav)" 'BUOY UNLIT'
    run -0 env PATH=/nowhere "$1/bin/nvx-receive" --state state --file a.wav --position 50.5,-1.3
    contains "$output" 'BUOY UNLIT'
    contains "$output" Niton
    contains "$("$1/bin/nvx-store" --state state list)" EA42
    PATH=$1/bin:$PATH serve
    get /coastline.json | cmp - "$1/share/nvx/web/coastline.json"
    stop_server
}

# compiles MAKE_ARGUMENT...: whether making one small object runs the compiler.
compiles() {
    make -C "$ROOT" BUILD="$PWD/b" "$@" "$PWD/b/obj/lib/base/utf8.o" >made || return 2
    grep -q utf8.c made
}

# offers WORD...: the completions of the last word.
offers() {
    # shellcheck source=../share/completion.bash
    source "$ROOT/share/completion.bash"
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    # Only a terminal's shell has the real one.
    # shellcheck disable=SC2317
    compopt() { echo "($2)"; }
    _nvx "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    printf '%s' "${COMPREPLY[*]}"
}

@test "a clone installed under an odd PREFIX works with the clone gone" {
    git -C "$ROOT" ls-files --error-unmatch Makefile || skip "git or its checkout is absent"
    local prefix="$PWD/Ship's \"nvx\" & 100% a|b"
    git -c safe.directory='*' clone -q --depth 1 "file://$ROOT" clone
    mkdir clone/build
    cp -R "$BUILD/bin" clone/build
    make_in clone install PREFIX="$prefix"
    rm -rf clone
    works "$prefix"
    same "$(grep ^ExecStart "$prefix/lib/systemd/system/nvx.service" | sed 's/ --.*//')" \
        "ExecStart=/usr/bin/env \"$PWD/Ship's \\\"nvx\\\" & 100%% a|b/bin/nvx-receive\""
    mandoc -T lint -W error "$prefix"/share/man/*/*
}

@test "install stages all under DESTDIR for all to read, and uninstall takes only that away" {
    umask 077
    make_in "$ROOT" install BUILD="${BUILD#"$ROOT/"}" PREFIX=/opt/nvx/ DESTDIR="$PWD/stage"
    cd stage/opt/nvx
    prints '' find . ! -perm -o=r
    ls bin/nvx-view share/man/{man1/nvx-view.1,man5/nvx.conf.5,man7/nvx-audio.7} \
        share/nvx/{stations.tsv,nvx.conf,schedule.example} share/doc/nvx/{LICENSE,examples/rtl-sdr}
    cmp share/bash-completion/completions/nvx-view "$ROOT/share/completion.bash"
    grep -q '^ExecStart=/opt/nvx/bin/nvx-receive ' lib/systemd/system/nvx.service
    # What the manual points to is there.
    grep -rho '/opt/nvx/[^"]*' share/man | sed 's|^/opt/nvx/||' | xargs ls

    touch bin/other share/nvx/mine
    make_in "$ROOT" uninstall PREFIX=/opt/nvx DESTDIR="$BATS_TEST_TMPDIR/stage" PKG_CONFIG=false
    same "$(find . ! -type d | sort | xargs)" "./bin/other ./share/nvx/mine"
    [ ! -e share/doc/nvx ]
}

@test "the Debian package names its libraries, and works by itself" {
    command -v dpkg-shlibdeps || skip "dpkg-dev is absent"
    DPKG_DEB_COMPRESSOR_TYPE=none "$ROOT/share/packaging/deb" "$BUILD" 1.2.3 .
    contains "$(dpkg-deb --field nvx_1.2.3_*.deb Depends)" libsndfile1
    dpkg-deb --raw-extract nvx_1.2.3_*.deb root
    (cd root && md5sum --quiet -c DEBIAN/md5sums)
    works "$PWD/root/usr"
    "$PWD/root/usr/bin/nvx-receive" --config root/etc/nvx/nvx.conf --dry-run
}

@test "make says what to install when a library or pkg-config is missing" {
    mkdir pc
    for name in sndfile samplerate kissfft-float sqlite3 ncursesw libmicrohttpd; do
        printf 'Name: x\nDescription: x\nVersion: 1\nLibs: -lx\n' >"pc/$name.pc"
    done
    run -2 env PKG_CONFIG_PATH= PKG_CONFIG_LIBDIR="$PWD/pc" make -n -C "$ROOT"
    contains "$output" 'find alsa jansson. On Debian: sudo apt install libasound2-dev libjansson-dev.'
    run -2 make -n -C "$ROOT" PKG_CONFIG=/nowhere
    contains "$output" 'sudo apt install pkg-config libsndfile1-dev'
}

@test "the demonstration builds, and decodes its own signal or the user's" {
    mkdir -p 'a tree'/{examples,share/packaging,build}
    cp "$ROOT/examples/demo" 'a tree/examples'
    ln -s "$(type -P true)" 'a tree/share/packaging/prepare'
    printf 'all:\n\tln -sfn "%s" build/bin\n' "$BUILD/bin" >'a tree/Makefile'
    printf 'ZCZC EA07\nWRECK\nNNNN\n' | nvx-mod >'my tape.wav'
    run -0 --separate-stderr env PATH="${PATH#"$BUILD/bin:"}" 'a tree/examples/demo'
    same "${lines[0]} ${lines[-1]}" 'ZCZC GA42 NNNN'
    same "$('a tree/examples/demo' 'my tape.wav')" $'ZCZC EA07\nWRECK\nNNNN'
    run -1 'a tree/examples/demo' absent.wav
    contains "$output" 'absent.wav: No such file'
}

@test "only missing packages are installed, and a failure says what to do" {
    mkdir fake
    printf '#!/bin/sh\ncat packages\n' >fake/dpkg-query
    printf '#!/bin/sh\nexec "$@"\n' >fake/sudo
    printf '#!/bin/sh\necho "$*" >>asked\n[ ! -e offline ]\n' >fake/apt-get
    chmod +x fake/*
    local prepare=(env PATH="$PWD/fake:$PATH" "$ROOT/share/packaging/prepare" build)
    printf 'installed %s\n' gcc libc6-dev make libjs-leaflet 'pkgconf pkg-config (= 1.8), other' \
        lib{sndfile1,samplerate0,asound2,kissfft,sqlite3,microhttpd}-dev >packages
    echo 'config-files libjansson-dev' >>packages
    "${prepare[@]}"
    same "$(sed -n 's/.* install .*recommends //p' asked)" 'libjansson-dev libncurses-dev'

    touch offline
    run -1 "${prepare[@]}"
    contains "$output" 'As root, try: apt-get install libjansson-dev libncurses-dev'

    rm asked
    printf 'installed %s\n' lib{jansson,ncurses}-dev >>packages
    "${prepare[@]}"
    [ ! -e asked ]
}

@test "objects are compiled again when flags change, but not for giving none" {
    compiles
    run -1 compiles
    compiles CFLAGS="-O0 -DA='b c'"
    run -1 compiles CFLAGS="-O0 -DA='b c'"
    run -1 compiles
    compiles VERSION=9
    compiles
}

@test "completion offers every option of every program" {
    for program in "$BUILD"/bin/*; do
        same "$(offers "$program" -)" "$("$program" --help | awk '/^  --/ { print $1 }' | xargs)"
    done
}

@test "completion offers commands, choices, files and folders, each in its place" {
    same "$(offers nvx-receive --con)" --config
    same "$(offers nvx-store --state s re)" 'read repair'
    same "$(offers nvx-store --unread li)" list
    same "$(offers nvx-store add re)" '(default)'
    same "$(offers nvx-view --light d)" 'day dusk'
    same "$(offers nvx-decode --raw = s)" 's8 s16 s32'
    same "$(offers nvx-receive --raw s)" 's8 s16 s32'
    same "$(offers nvx-selftest --script c)" 'cyrillic chinese'
    prints '' offers nvx-tune --rig ''
    prints '' offers nvx-egc --udp ''
    same "$(offers nvx-view --state '')" '(dirnames)'
    same "$(offers nvx-mod --output '')" '(default)'
    same "$(offers nvx-decode --iq '')" '(default)'
    run -0 offers nvx-decode --rate ''
    same "$output" ''
    prints '' ls -A
}
