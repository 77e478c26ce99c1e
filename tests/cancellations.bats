#!/usr/bin/env bats
# Expiry and cancellation, as the archive marks them.
load helpers

setup() {
    isolate
    export NVX_STATE=$PWD/state
    nvx-store keep all
    hour=10
}

# heard ID TEXT [JQ]: a record, an hour after the last.
heard() {
    local more=${3:-'{}'}
    hour=$((hour + 1))
    printf '{"id":"%s","text":"%s","received":"2026-03-14T%02d:00:00Z"}\n' "$1" "$2" "$hour" |
        jq -c ". + $more" >>in
}

# The cancelled messages, as "GA41<GA43".
cancelled() {
    nvx-store add in >/dev/null
    nvx-store list | jq -rs 'map(select(.cancelled) | "\(.id)<\(.cancelled_by)") | join(" ")'
}

@test "the time of a cancellation is read in each of its forms, and never guessed" {
    cat >table <<'END'
2026-03-18T19:54:00Z	BUOY UNLIT.\n2. CANCEL THIS MSG 181954Z MAR 26.
2027-08-20T22:00:00Z	CANCEL THIS\nMESSAGE 202200 UTC AUGUST 2027
2027-08-20T22:00:00Z	CANCEL THIS MESSAGE 202200 UTC AUG\n27.
2026-12-31T16:00:00Z	CANCEL 311600UTC DEC
2027-01-02T01:00:00Z	CANCEL THIS MSG 020100 UTC JAN\n3. KEEP CLEAR
2026-03-01T12:00:00Z	AUTOCANCEL: 011200 UTC MAR
2026-04-02T12:00:00Z	CANCEL THIS MSG 021200 UTC.
2026-03-15T00:00:00Z	CANCEL THIS MSG 14/2400 MAR
2026-03-20T10:00:00Z	1. CANCEL 201000 UTC MAR.\n2. CANCEL 151000 UTC MAR.
2026-04-29T18:30:00Z	AUFGEHOBEN 291830 UTC APR 26
2026-09-26T18:00:00Z	2. ОТМ ЭТОТ НР 262100 МСК СЕНТ=
2026-03-14T10:00:00Z	CANCEL 0508/26 AND THIS MSG.
2027-03-18T19:54:00Z	CANCEL THIS NAVWARN 181954 UTC MAR. 2027
2027-03-18T19:54:00Z	CANCEL THIS NAV WARN 181954 (UTC) MAR/27
2026-03-18T19:54:00Z	CANCEL THIS MSG 181954 UTC MAR. 10. KEEP CLEAR
2026-03-18T19:54:00Z	CANCEL AT TIME//181954ZMAR26//
2026-04-18T19:54:00Z	ANNULER CE MESSAGE LE 181954 UTC AVR 26
2026-03-18T19:54:00Z	THIS MSG WILL BE CANCELLED AT 181954 UTC MAR 26
2026-10-18T00:43:00Z	CANCEL THIS WARNING 18TH OCTOBER 2026\nAT 0043 UTC.
2026-03-18T19:54:00Z	CANCEL THIS MESSAGE AT 1954Z ON 18 MARCH
2026-03-19T00:00:00Z	CANCEL THIS MSG 18 MAR 26.
2026-03-14T10:00:00Z	CANCEL THIS MSG AND WZ 12.
null	CANCEL THIS MSG 18 MAR 2000.
null	CANCEL THIS MSG 18 MAR 26 1954 LT
null	CANCEL 18 MAR 26.
null	CANCEL THIS MSG 301200 UTC FEB 26
null	CANCEL THIS MSG 181960 UTC MAR
null	CANCEL THIS MSG 18195 UTC MAR 26
null	CANCEL THIS MSG 181954 UTC MAR 2
null	CANCEL THIS MSG 181954 LT
null	CANCEL THIS MSG ON COMPLETION
null	CANCEL THIS PARA 181954Z MAR 26
null	B*OY UNLIT. CANCEL THIS MSG 181954Z MAR 26
null	FIRING UNTIL 181954Z MAR 26
END
    jq -Rc 'split("\t") | {id: "GA00", text: (.[1] | gsub("\\\\n"; "\n")), received: "2026-03-14T10:00Z"}' \
        table | nvx-store add >/dev/null
    same "$(nvx-store list | jq -r .expires)" "$(cut -f 1 table)"
}

@test "an expired message is marked by the present time, and left out only on request" {
    heard GA41 'FIRING.\nCANCEL THIS MSG 151200 UTC MAR 26'
    nvx-store add in >/dev/null
    same "$(nvx-store --now 2026-03-15T11:59Z list --in-force | jq .expired)" false
    same "$(nvx-store --now 2026-03-15T12:00Z list --last 1 | jq .expired)" true
    prints '' nvx-store --now 2026-03-15T12:00Z list --in-force
    contains "$(nvx-store --now 2026-03-16 list | nvx-print)" $'Expired 2026-03-15 12:00 UTC\nFIRING.'
}

@test "a cancelled identity is marked, whichever of the two is stored first" {
    heard GA41 'BUOY UNLIT'
    heard GA42 'WRECK'
    heard GA41 'BUOY UNLIT' '{khz: 490}'
    heard GA43 'LIGHT RESTORED.\n2. CANCEL GA41.'
    same "$(cancelled)" 'GA41<GA43'
    contains "$(nvx-store list --key 1 | nvx-print)" $'Cancelled by GA43\nBUOY UNLIT'
    same "$(nvx-store list --in-force | jq -r .id | paste -sd ' ')" 'GA42 GA41 GA43'

    export NVX_STATE=$PWD/backwards
    tac in >reversed && mv reversed in
    same "$(cancelled)" 'GA41<GA43'
}

@test "only the text that had the identity at the time is cancelled" {
    heard GA41 'CABLE LAID ACROSS THE SOUND'
    heard GA41 'BUOY UNLIT'
    heard GA43 'CANCEL GA41'
    heard GA41 'DERELICT ADRIFT OFF THE POINT'
    same "$(cancelled)" 'GA41<GA43'
    same "$(nvx-store list | jq -r 'select(.cancelled).text')" 'BUOY UNLIT'
}

@test "nothing is cancelled by a damaged, cut, unsure, qualified or foreign text" {
    heard GA41 'WZ 500\nBUOY UNLIT'
    heard GA50 'L*GHT RESTORED. CANCEL GA41'
    heard GA51 'CANCEL GA41' '{end: "lost"}'
    heard GA52 'CANCEL GA41' '{sure: "99999999992"}'
    heard GA53 'CANCEL GA41 PARA 2'
    heard GA54 'CANCEL GA41 AT 201200 UTC MAR'
    heard GA55 'DO NOT CANCEL GA41. SEE GA41. CANCEL GA411'
    heard GA56 'CANCEL WZ 400 (GA41)'
    heard KA57 'CANCEL GA41. CANCEL WZ 500'
    prints '' cancelled
    heard GA58 'CANCEL GA41'
    prints 'GA41<GA58' cancelled
}

@test "a cancellation mended by a better copy counts, and the mark outlives a better copy" {
    heard GA41 'BU*Y UNLIT OFF THE NORTH POINT'
    heard GA43 'L*GHT RESTORED. CANCEL GA41'
    heard GA43 'LIGHT RESTORED. CANCEL GA41'
    heard GA41 'BUOY UNLIT OFF THE NORTH POINT'
    same "$(cancelled)" 'GA41<GA43'
}

@test "a number cancels only within its series and year" {
    heard JA01 '140900 UTC MAR\nSWEDISH NAV WARN 046/26\nBUOY UNLIT'
    heard JA02 'POLISH NAV WARN 046/26\nWRECK'
    heard JA03 'SWEDISH NAV WARN 046/25\nCABLE'
    heard JA04 'SWEDISH NAV WARN 047/26\nFIRING'
    heard JA05 'CANCEL SWEDISH NAVIGATIONAL WARNING 46/2026 AND 47/26'
    heard SA01 'NAV. WARN. NO. 094\nBUOY UNLIT'
    heard SA02 'NAV. WARN. NO. 095\nNAV. WARN. NO. 094 CANCELLED.'
    heard VA10 'WZ 597\nBUOY UNLIT'
    heard EA75 'WZ 600\nCANCEL WZ 597 (EA73)(VA10).'
    heard 1001 'NAVAREA IV 1165/26\nDERELICT' '{service: "safetynet"}'
    heard 1002 'NAVAREA IV 1170/26\nCANCEL NAVAREA IV 1165/26.' '{service: "safetynet"}'
    same "$(cancelled)" 'JA01<JA05 JA04<JA05 SA01<SA02 VA10<EA75 1001<1002'
}

@test "identities are cancelled in the wordings of other services" {
    local id wording
    for id in GA41 GA42; do
        heard $id "BUOY $id"
    done
    mv in warnings
    for wording in 'CANCEL MSG NR. GA41 GA42' 'CANCEL MESSAGES GA41/GA42' 'CNCL (GA41), GA42 123/26' \
        'LIT AGAIN. MSG GA41 AND GA42 HAVE BEEN CANCELLED.' 'CANCEL WZ 5 (GA41, GA42)'; do
        rm -r state
        cp warnings in
        heard GA43 "$wording"
        same "$wording: $(cancelled)" "$wording: GA41<GA43 GA42<GA43"
    done
}

@test "Greek and Turkish series are known, and a wrapped name is not taken for the sender's own" {
    heard HA01 'SOUTH RADIO NAVWARN 198/26\nWRECK'
    heard HA02 'SOUTH RADIO NAVWARN 199/26\nCABLE'
    heard HA03 'SOUTH RADIO NAVWARN 200/26\nNAVWARN 198/26 CANCELLED.\nNORTH RADIO\nNAVWARN 199/26 CANCELLED.'
    heard FA01 'COASTAL N/W NR:0162/26\nFIRING'
    heard FA02 'COASTAL N/W : 163/26\nCANCEL N/W 162/26'
    same "$(cancelled)" 'HA01<HA03 FA01<FA02'
}

@test "marks are worked out again when a listing is stored in another archive" {
    heard GA41 'BUOY UNLIT'
    heard GA43 'CANCEL GA41'
    nvx-store add in >/dev/null
    nvx-store list --key 1 | nvx-store --state other add >/dev/null
    same "$(nvx-store --state other list | jq .cancelled)" null
}

@test "a bare number cancels a warning of the same series, however the heading is punctuated" {
    local heading letters=ABCDEFGH expected=()
    for heading in 'JAPAN NAVTEX N.W. NR ' 'NAVTEX N.W NO.' 'SAMPLE NAVTEX NR ' 'NAV WARN #' \
        'ST. SAMPLE NAV WARNING - ' 'NCC-SAMPLE NAV. WARN. NR: ' '141000 UTC MAR 26 NAV WARN '; do
        local id=${letters:${#expected[@]}:1}A
        hour=10
        heard "${id}05" "${heading}1301/2026\nLIGHT UNLIT."
        heard "${id}06" "${heading}1302/2026\nBUOY ADRIFT."
        heard "${id}07" "${heading}1303/2026\nLIGHT RESTORED.\nCANCEL 1301/26."
        expected+=("${id}05<${id}07")
    done
    heard IA05 'JAPAN NAVTEX N.W. NR 1301/2026\nLIGHT UNLIT.'
    heard IA06 'JAPAN NAVTEX N.W. NR 1302/2026\nCANCEL NAVTEX N.W. NR 1301/26.'
    heard IA07 'JAPAN NAVTEX N.W. NR 1303/2026\nCANCEL NAVAREA XI 1302/26.'
    same "$(cancelled | xargs -n1 | sort | xargs)" "${expected[*]} IA05<IA06"
}
