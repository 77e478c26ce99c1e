#!/usr/bin/env bats
# The examples of the manual, as far as they need no device, network or terminal.
load helpers

setup() {
    isolate
}

# commands PAGE: its displays that are shell commands, each ended by a NUL.
commands() {
    sed 's/\\(dq/"/g; s/\\&//g; s/\\e/\\/g' "$1" | awk '
        function show(text) {
            if (text ~ /^(nvx-[a-z]+|echo|printf|jq|for|export|mkdir) /) printf "%s%c", text, 0
        }
        /^\.Dl / { show(substr($0, 5)) }
        /^\.Ed/ { show(display); inside = 0 }
        inside { display = display $0 "\n" }
        /^\.Bd -literal/ { inside = 1; display = "" }'
}

# The files that the examples name, and an archive.
make_inputs() {
    local name
    mkdir recordings 'EGC Message'
    printf 'ZCZC GD42\nGALE. RAFT IN 54-00N 007-50E\nNNNN\n' | tee log.txt fldigi.log |
        nvx-mod --output night.wav
    for name in watch hf shanghai white-sea recordings/one; do cp night.wav "$name.wav"; done
    nvx-mod --iq --rate 24000 --centre -10000 --ebn0 20 --output band.wav log.txt
    cp band.wav baseband_504000Hz_22-00-00_14-03-2026.wav
    cp "$ROOT/tests/data/egc-satdump.json" 'EGC Message'
    nvx-frame log.txt | nvx-store add >/dev/null
}

@test "the commands in the manual pages run without an error" {
    local page command count=0
    local needs_more='/dev/[^n]|/var/|--device|--udp|--command|--queue|nvx-(tune|view|web)|follow|  \|'
    unset XDG_STATE_HOME
    make_inputs
    for page in "$ROOT"/man/*; do
        while IFS= read -r -d '' command; do
            [[ ! $command =~ $needs_more ]] || continue
            echo "${page##*/}: $command"
            bash -e -o pipefail -c "${command//'*.wav'/night.wav}" </dev/null >/dev/null
            count=$((count + 1))
        done < <(commands "$page")
    done
    ((count >= 30))
}

@test "the README's example prints what the README says" {
    # shellcheck disable=SC2016
    sed -n '/^```console/,/^```$/{/^```/!p}' "$ROOT/README.md" >example
    prints "$(grep -v '^[$ ]' example)" bash -c "$(sed -n 's/^[$ ] //p' example)"
}

@test "the settings in the guides are accepted" {
    local guide
    for guide in "$ROOT"/share/doc/guides/*.md; do
        # shellcheck disable=SC2016
        sed -n '/```ini/,/```$/{/```/!p}' "$guide" >nvx.conf
        contains "$(nvx-receive --config nvx.conf --dry-run)" nvx-demod
    done
}
