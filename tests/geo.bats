#!/usr/bin/env bats
load helpers
load ship

setup() {
    isolate
}

teardown() {
    stop_served
}

@test "typed positions, distances and bearings" {
    unit position
}

@test "a position with a bad character is refused, and a ring splits whole at the date line" {
    unit shapes
}

# features TEXT EXPRESSION [FIELDS]: its value for each feature of that message, on one line.
features() {
    message GA42 "$(printf '%b' "$1")" "${3:-}" | nvx-geo | jq -c ".features[] | $2" | paste -sd' '
}

# plots TEXT COORDINATES
plots() {
    same "$(features "$1" .geometry.coordinates)" "$2"
}

# shapes TEXT EXPECTED: each feature as SHAPE:GEOMETRY:POINTS, with ! if it is incomplete.
shapes() {
    same "$(features "$1" '"\(.properties.shape):\(.geometry.type):\(
        .geometry.coordinates // [] | flatten | length / 2)\(
        if .properties.incomplete then "!" else "" end)"' | tr -d '"')" "$2"
}

A='55-00N 004-00E' B='55-00N 005-00E' C='54-00N 005-00E' D='54-00N 004-00E'

@test "the forms of real traffic are read" {
    local form text=''
    for form in '43-30.0N 039-45.0E' '43-30N  039-45E' '43-30.0N\n039-45.0E' '43-30,0N 039-45,0E' \
        '43-30.000N 39-45.000E' '43-30-00N 039-45-00E' '43 30.00 N - 039 45.00 E' \
        '43 30.00 N-039 45.00 E' '43-30.00N/039-45.00E' '43-30.00N039-45.00E' '4330.0N 03945.0E' \
        '43.5N 39.75E' '43-30.0С 039-45.0В' '43-30-00.0C 039-45-00.0В' '43-300N 039-450E' \
        "LAT. 43°30'N - LONG. 039°45'E" '43-30.0n 039-45.0e' '４３-３０Ｎ/０３９-４５Ｅ' \
        '43-3\n0.0N 039-45.0E' '43-30.0N 039-45.0EUNLIT' 'PRIP 5 KARTA 1 43-30.0S 039-45.0W' \
        'N4330 E03945' 'N 43 30,0 E 039 45,0' "43-30'.0N 039-45'.0E" '43 DEG 30 MIN N 039 DEG 45 MIN E' \
        'L=43-30.0N G=039-45.0E' 'LATITUD 43-30 NORTE Y LONGITUD 039-45 ESTE' '43–30N 039–45E' \
        '43-30.0N \n \n          039-45.0E'; do
        text+=$(message GA42 "$(printf '%b' "BUOY 12 AT $form.")")$'\n'
    done
    same "$(nvx-geo --lines <<<"$text" | jq -c .geometry.coordinates | uniq -c | tr -s ' ')" \
        " 29 [39.75,43.5]"
    plots '20-15.30N/111-1.50E' '[111.025,20.255]'
    plots '43N039E, 12S 005W, LOW 998 55 NORTH 52 WEST' '[39,43] [-5,-12] [-52,55]'
    plots 'BOUEE 47-30N 003-15O' '[-3.25,47.5]'
    plots '43-30.0Ю 039-45.0З' '[-39.75,-43.5]'
    plots 'NORWEGIAN NAV. WARNING 61-6.0N 005-30.0E' '[5.5,61.1]'
}

@test "what is damaged or impossible is never plotted, and its feature says so" {
    local form text=''
    for form in '54-1*.0N 003-15.0E' '54-10.0* 003-15.0E' '95-10.0N 003-15.0E' '54-60.0N 003-15.0E' \
        '54-10.0N 181-15.0E' '54-10-61N 003-15-00E' '90-00.1N 003-15.0E' '54-10.0N 003-15.0N' \
        '4-10.0N 003-15.0E' '54-1.0N 003-15.0E' '54-10.0 003-15.0E' '54-10.0N PPEAQTMPE' \
        '54-10.0N 003-15.5WE' '54 10 30N 003 15E' '5410N 0315E' '******************' \
        'DER TONNE 54-10N 013-15O' '54-1_.0N 003-15.0E' '95N 020W' '52-10.5N 004-15.2O' \
        '48.23.45N 004.29.12W' 'N6*25 E01023' 'N 63 25,55 E 010 23,1' 'TRAQPN PPEAQTE' '54-10, 003-153' \
        '*1 0337 N - 029 02.21 E'; do
        text+=$(message GA42 "WRECK AT $form.")$'\n'
    done
    same "$(nvx-geo --lines <<<"$text" | jq -c '[.geometry, .properties.incomplete]' | uniq -c |
        tr -s ' ')" " 26 [null,true]"
    shapes "BUOYS $A AND 55-0*N 005-00E" 'point:Point:1!'
}

@test "winds, times, charts and lone latitudes are no positions" {
    shapes 'SW 5-10 S 8-13 W 4. FORCE 5 N 6 E. N OF 55-30N. 15 N 12 E OF GOTLAND. D12 S 14 E' ''
    shapes 'WIND N 10-15 E 15-20. SEA N 1.5 W 2.5. N5 E6. REPAIRS TO PIRATES TREATIES' ''
    shapes '310820 UTC MAY 17. CHART 12C 14B. SEA 1.3-1.5 M. 06.00-14.00. BLOCK 44/23A' ''
}

@test "an area is a closed ring that runs anticlockwise, with its message" {
    plots "AREA BOUNDED BY\n$A, $B\n$C AND $D." '[[[4,55],[4,54],[5,54],[5,55],[4,55]]]'
    plots "AREA BOUNDED BY $A $B $D $C" '[[[4,54],[5,54],[5,55],[4,55],[4,54]]]'
    same "$(features "IN AREA $A $B $C $A. 0,5 NM BERTH" \
        '.properties | [.id, .subject, .shape, .incomplete, .berth_nm, .key, .text[:7]]' '{"key":7}')" \
        '["GA42","A","area",false,0.5,7,"IN AREA"]'
    plots '14-45.0N TO 14-51.0N AND 074-03.0E TO 074-09.00E' \
        '[[[74.05,14.75],[74.15,14.75],[74.15,14.85],[74.05,14.85],[74.05,14.75]]]'
    plots 'IN AREA BETWEEN 14-45.0N 14-51.0N AND 074-03.0E 074-09.0E' \
        '[[[74.05,14.75],[74.15,14.75],[74.15,14.85],[74.05,14.85],[74.05,14.75]]]'
    shapes "AREA FORMED BY LINES JOINING $A $B $C" 'area:Polygon:4'
    shapes 'ZONA N 55 00,0 E 004 00,0 N 55 00,0 E 005 00,0 N 54 00,0 E 005 00,0' 'area:Polygon:4'
    same "$(features "IN AREA $A $B THEN ALONG THE COAST TO $C" .properties.follows_coast)" true
}

@test "labels number the points of one area, or several areas" {
    shapes "BOUNDED BY:\n1) $A\n2) $B\n3) $C\n4) $D" 'area:Polygon:5'
    shapes "AREAS BOUND BY:\nA. $A $B $C\nB. $A $C $D" 'area:Polygon:4 area:Polygon:4'
    shapes "BOUNDED BY; (1) $A $B $C (2) $A $C $D" 'area:Polygon:4 area:Polygon:4'
    shapes "AREA WITHIN 1. $A 2. $B 3. $C 1. $A 2. $C 3. $D" 'area:Polygon:4 area:Polygon:4'
    shapes "BOUNDED WITHIN $A $B $C. GUARD SHIP AT $D" 'area:Polygon:4 point:Point:1'
    shapes "AREA STAD. BUOYS IN POSITION $A, $B AND $C" 'point:Point:1 point:Point:1 point:Point:1'
}

@test "an area that lacks a corner is shown by its other corners alone" {
    shapes "AREA BOUNDED BY $A $B 54-*0N 005-00E $D" 'area:MultiPoint:3!'
    shapes "AREA BOUNDED BY $A $B $C TRAPPN PPTAPPE $D" 'area:MultiPoint:4!'
    shapes "AREA BOUNDED BY $A $B $C TRAPPN PPRAPPE" 'area:MultiPoint:3!'
    shapes "AREA BOUNDED BY $A $B AND THE SHORE" 'point:Point:1! point:Point:1!'
    same "$(features "AREA BOUNDED BY $A $B $C" '[.geometry.type, .properties.incomplete]' \
        '{"end":"lost"}')" '["MultiPoint",true]'
}

@test "tracks and circles" {
    plots "ALONG TRACKLINE JOINING $A, $B, $C" '[[4,55],[5,55],[5,54]]'
    shapes "CABLE WORK BETWEEN $A AND $B" 'track:LineString:2'
    same "$(features "1. WITHIN THE RADIUS OF 500 METRES OF $A\n2. $B RADIUS OF 0,25 MILE
        3. $C RADIUS 5 CABLES. 4. BUOY $D. 5. WITHIN 2 NM OF $A" .properties.radius_nm)" \
        '0.27 0.25 0.5 null 2'
    same "$(features "RADIUS 1 NM CENTRED ON: A. $A B. $B" .properties.radius_nm)" '1 1'
    same "$(features "60 MILES RADIUS OF $A" '[.properties.centre, .geometry.coordinates[0][0]]')" \
        '[[4,55],[4,56]]'
    shapes "RADIUS 1* NM CENTRED ON $A" 'circle:Point:1!'
}

@test "a radius is read in words, fractions and other units, or said to be unread" {
    local form text=''
    for form in 'WITHIN TWENTY FIVE MILES OF' 'RADIUS OF ONE (1) NM FROM' 'WITHIN 1 1/2 MILES OF' \
        '1/2 NM RADIUS OF' 'RADIUS .5 NM OF' 'RADIUS 1.852 METRES OF' 'WITHIN 2025 YARDS OF' \
        'R=5 CABLES' 'RAYON DE 2 MILLES AUTOUR DE' 'RADIUS 3 LEAGUES OF' 'WITHIN 5 NM OF THE COAST AT'; do
        text+=$(message GA42 "$form $A")$'\n'
    done
    same "$(nvx-geo --lines <<<"$text" | jq '.properties | .radius_nm // .incomplete' | xargs)" \
        '25 1 1.5 0.5 0.5 1 1 0.5 2 true true'
}

@test "a width round a track belongs to the track, and counts in its distance" {
    message GA42 "WITHIN 20 MILES OF TRACKLINE JOINING $B, $C" >in
    same "$(nvx-geo --lines --position 54.5,5.5 in |
        jq -c '[.geometry.type, (.properties | .radius_nm, .distance_nm)]')" $'["LineString",20,0]\n["Polygon",20,0]'
}

@test "Chinese names its areas, tracks and circles" {
    shapes "在($A)($B)和($C)三点连\n线范围内" 'area:Polygon:4'
    shapes "在($A)($B)两点连线" 'track:LineString:2'
    same "$(features "以($A)为中心,半径(5)海里" .properties.radius_nm)" 5
}

@test "a circle with a bad character in its words never passes for a point" {
    local form text=''
    for form in 'RAD*US 5 NM OF' '5 NM **DIUS OF' 'W*THIN 5 NM OF' 'WITHIN 5 N* OF' '5 M*LES RADIUS OF'; do
        text+=$(message GA42 "$form $A")$'\n'
    done
    same "$(nvx-geo --lines <<<"$text" | jq -c '.properties | [.shape, .radius_nm, .incomplete]' |
        uniq -c | xargs)" '3 [circle,5,false] 2 [circle,null,true]'
}

@test "figures are cut at the date line" {
    plots 'AREA BOUNDED BY 10N 179E 10N 179W 08N 179W 08N 179E' \
        '[[[[-180,8],[-179,8],[-179,10],[-180,10],[-180,8]]],[[[180,10],[179,10],[179,8],[180,8],[180,10]]]]'
    plots 'LINE JOINING 10N 179W 12N 179E' '[[[-179,10],[-180,11]],[[180,11],[179,12]]]'
    shapes 'RADIUS 100 NM OF 89N 000E' 'circle:Point:1!'
}

# A message of each kind.
traffic() {
    message GA01 "WRECK <&> ]]> "$'\e'"[2J AT $A"
    message GA02 "AREA BOUNDED BY $A $B $C $D"
    message GA03 'RADIUS 30 NM OF 10-00S 180-00E'
    message GA04 "LINE JOINING $C $D"
    message GA05 'WRECK AT 54-1*N 003-15E'
    message GA06 'NO POSITION'
    message GA07 "AREA BOUNDED BY $A $B 54-*0N 005-00E"
}

@test "ogrinfo finds the GeoJSON valid, and reads the GPX" {
    command -v ogrinfo || skip "ogrinfo is absent"
    traffic | nvx-geo >chart.json
    run -0 ogrinfo -q chart.json -dialect sqlite \
        -sql 'SELECT count(*) AS features, sum(ST_IsValid(geometry) = 1) AS valid FROM chart'
    same "$(grep -o '[a-z]* (Integer) = .*' <<<"$output" | paste -sd,)" \
        "features (Integer) = 6,valid (Integer) = 5"
    traffic | nvx-geo --gpx >chart.gpx
    run -0 ogrinfo -so chart.gpx waypoints tracks
    same "$(grep 'Feature Count\|ERROR\|Warning' <<<"$output" | paste -sd,)" \
        "Feature Count: 4,Feature Count: 3"
}

@test "GPX has its waypoints first, closed tracks, and text that is only text" {
    traffic | nvx-geo --gpx >chart.gpx 2>errors
    same "$(grep -o '^<wpt\|^<trk>\|^</gpx>' chart.gpx | uniq -c | tr -d ' \n')" '4<wpt3<trk>1</gpx>'
    contains "$(cat chart.gpx)" '<name>GA01</name><desc>WRECK &#60;&#38;&#62; ]]&#62; ?[2J AT 55'
    contains "$(cat chart.gpx)" '<wpt lat="-10.000000" lon="-180.000000">'
    contains "$(cat chart.gpx)" '<name>GA07 (incomplete)</name>'
    same "$(grep -c '<trkpt lat="55.000000" lon="4.000000"/>' chart.gpx)" 2
    contains "$(cat errors)" "GA05 is left out"
}

@test "GPX marks a warning that is no longer in force" {
    contains "$(message GA01 "WRECK $A" '{"cancelled":true,"cancelled_by":"GA02"}' | nvx-geo --gpx)" \
        '<name>GA01 (not in force)</name><desc>[Cancelled by GA02]'
}

@test "records pass with the distance to the nearest part of any figure" {
    same "$(traffic | nvx-geo --records --position '54-30N 004-30E' | head -4 |
        jq -c '[.distance_nm, .bearing]' | sed 3d | paste -sd' ')" '[34.6,330] [0,null] [30,180]'
    same "$(traffic | nvx-geo --records --position=-10,-179 | jq -c 'select(.id == "GA03") |
        [.distance_nm, .bearing]')" '[29.1,270]'
    same "$(message GA01 'AREA 10N 179E 10N 179W 08N 179W 08N 179E' |
        nvx-geo --records --position=9,-179.5 | jq .distance_nm)" 0
}

@test "--within drops only what is surely far away" {
    {
        traffic
        message GD08 "MAN OVERBOARD $A"
        message GB09 "LOW 960 $A"
        echo '{"type":"status"}'
    } >records
    same "$(nvx-geo --records --position 53.9,4.5 --within 10 records | jq -r '.id // .type' |
        paste -sd' ')" "GA02 GA04 GA05 GA06 GA07 GD08 GB09 status"
    run -0 --separate-stderr nvx-geo --records --state s --within 10 records
    same "${#lines[@]}" 10
    # shellcheck disable=SC2154
    contains "$stderr" "every message is kept"
    nvx-egc --state s --save --position 53.9,4.5
    same "$(nvx-geo --state s --within 10 records | jq '.features | length')" 6
}

@test "--within allows for the miles that the ship may have run, and keeps serial 00" {
    { message GA01 "WRECK $A" && message GA00 "WRECK $A"; } >records
    nvx-egc --state s --save --position 54,4
    same "$(nvx-geo --records --state s --within 10 records | field .id)" GA00
    aged 2
    same "$(nvx-geo --records --state s --within 10 records | field .id)" "GA01 GA00"
    nvx-filter --state s --save --position 50,4
    same "$(nvx-geo --records --state s records | field .distance_nm)" "300 300"
}

@test "a feature leaves as soon as its record has come" {
    serve nvx-geo --lines
    message GA01 "WRECK $A" >&5
    eventually has_lines 1 out
    finish
    same "$(jq -c .geometry out)" '{"type":"Point","coordinates":[4,55]}'
}

@test "bad records and empty input still give a whole file, and wrong usage is refused" {
    same "$(nvx-geo </dev/null | jq -c .)" '{"type":"FeatureCollection","features":[]}'
    run -1 --separate-stderr nvx-geo <<<"nonsense"$'\n'"$(message GA01 "WRECK $A")"
    same "$(jq '.features | length' <<<"$output")" 1
    contains "$stderr" "line 1"
    run -2 nvx-geo --within 5
    run -2 nvx-geo --gpx --lines
    run -2 nvx-geo --position 54N
}

@test "a long list of points does not repeat its whole text with each" {
    jq -cn '{id: "GA01", text: ("BUOY 55-00N 004-00E. " * 1500)}' | nvx-geo --lines >out
    same "$(wc -l <out)" 1500
    same "$(head -1 out | jq '.properties.text | length')" 206
}

@test "in real traffic 98 % of the undamaged positions are found, and none is invented" {
    need_shared
    "$ROOT/tests/bench/geo-positions" "$SHARED/messages/europe.txt" | tr -d , >figures
    same "$(awk '$3 == 200 && $7 <= $5 * 0.02 && $9 == 0 { print $1 }' figures | paste -sd' ')" \
        "first: unseen:"
}

# N, E, S and W are 30 miles from A.
N='55-30N 004-00E' E='55-00N 004-52.3E' S='54-30N 004-00E' W='55-00N 003-07.7E'

# reads_as [NVX-GEO OPTION...] <<< 'EXPECTED | TEXT'...: each feature as SHAPE/RADIUS, with ! if it is
# incomplete. With --position, each message as "in", "out" or "out!" instead.
reads_as() {
    local table result
    table=$(cat)
    result='.shape + (.radius_nm // "" | tostring | sub("^(?=.)"; "/"))'
    (($# == 0)) || result='if .distance_nm == 0 then "in" else "out" end'
    same "$(jq -Rc '{id: "GA01", line: input_line_number, text: sub(".*\\| "; "")}' <<<"$table" |
        nvx-geo "${1:---lines}" "${@:2}" | jq -rs 'map(.properties // .) | group_by(.line)[] |
            "\(map(('"$result"') + if .incomplete then "!" else "" end) | join(" ")) | \(.[0].text)"')" \
        "$table"
}

@test "an arc bulges beyond the straight side between its ends" {
    message HA09 'DANGER AREA BOUNDED BY (A) 18-20.5N 084-30.2E
(B) 18-12.4N 085-12.9E (C) 17-39.6N 084-30.2E AND ARC OF 41 NM RADIUS
JOINING POINT B AND C' >in
    same "$(nvx-geo --records --position '17-52N 084-58E' --within 5 in |
        jq -c '[.distance_nm, .incomplete]')" '[0,null]'
    # The ship is 27 miles north-east of A.
    reads_as --records --position '55-19N 004-33E' <<END
in | AREA BOUNDED BY A. $N B. $E C. $A AND AN ARC OF RADIUS 30 NM JOINING POINTS A AND B
in | AREA BOUNDED BY $A, $N, $E AND ARC OF 30 NM RADIUS
in | AREA BOUNDED BY (A) $A (B) $N (C) $E. ARC JOINING C-B WITH CENTRE AT A
out | AREA BOUNDED BY (A) $A (B) $N (C) $E AND 30 NM ARC FROM C TO B CLOCKWISE
in | AREA BOUNDED BY $N THENCE CLOCKWISE ALONG AN ARC OF RADIUS 30 NM CENTRED ON $A TO $S
out | AREA BOUNDED BY $N THENCE ANTICLOCKWISE ALONG AN ARC CENTRED ON $A TO $S
in | AREA BOUNDED BY $W TO $N THEN BY ARC CENTRED AT $A RADIUS 30 NM TO $E TO $D
in | AREA BOUNDED BY (A) $N (B) $E (C) $D AND ARC OF 30 NM RADIUS CENTRED ON $A JOINING A AND B
in! | AREA BOUNDED BY (A) $N (B) $E (C) $D AND ARC OF 30 NM RADIUS JOINING A AND B
out! | AREA BOUNDED BY (A) $A (B) $N (C) $E AND ARC OF 3* NM RADIUS JOINING POINT B AND C
out! | AREA BOUNDED BY (A) $A (B) $N (C) $E AND ARC OF 9 NM RADIUS JOINING POINT B AND C
END
}

@test "a sector runs clockwise between its bearings" {
    reads_as --records --position '55-19N 004-33E' <<END
in | FIRING IN SECTOR BETWEEN BEARINGS 000 AND 090 RADIUS 30 NM CENTRED ON $A
out | FIRING WITHIN 30 NM OF $A BETWEEN BEARINGS 090 AND 180 DEGREES.
in | FIRING FROM $A IN SECTOR 330-050 DEGREES UP TO 30 MILES
out | FIRING FROM $A IN SECTOR 330-050 DEGREES UP TO 25 MILES
in | FIRING AREA 30 NM FROM $A BETWEEN BEARINGS 10 AND 80
out | RADIUS 30 NM FROM $A BETWEEN 135 AND 225
out | FIRING SECTOR 270-090 ANTICLOCKWISE RADIUS 30 NM FROM $A
in | СТРЕЛЬБЫ В СЕКТОРЕ ПЕЛЕНГИ 010-080 РАДИУСОМ 30 МИЛЬ ИЗ 55-00С 004-00В
out! | FIRING SECTOR 090-000 RADIUS 30 NM FROM $A
END
    same "$(features "$A SECTOR 010-090 RADIUS 5 NM, $B SECTOR 100-200 RADIUS 3 NM" \
        '.properties | [.shape, .centre, .radius_nm, .bearings]')" \
        '["sector",[4,55],5,[10,90]] ["sector",[5,55],3,[100,200]]'
}

@test "a corridor is drawn round its track" {
    reads_as <<END
track/2 corridor/2 | CORRIDOR 4 NM WIDE ALONG LINE JOINING $A AND $B
track/1 corridor/1 | 1 NM EITHER SIDE OF A LINE JOINING $A $B $C
track/0.27 corridor/0.27 | AREA BOUNDED BY 500 METRES ON BOTH SIDES OF THE LINE $A - $B
track/1 corridor/1 | CABLE LAYING ALONG LINE $A $B. CORRIDOR WIDTH 2 NM.
track/1 corridor/1 | WITHIN 1 NM OF CABLE BETWEEN $A AND $B
track/2 corridor/2 | WITHIN 2 NM OF THE ROUTE $A $B $C
track/3 corridor/3 | SURVEY IN A 6 NM WIDE CORRIDOR FROM $A TO $C
track/20 corridor/20 corridor/20 | WITHIN 20 NM OF LINE JOINING $A $B 55-02N 004-00E
track | CABLE LAYING FROM $A TO $B. 1 NM WIDE BERTH
point point | BUOY MOVED FROM $A TO $B
END
}

@test "each of several points gets its radius" {
    reads_as <<END
circle/0.162 circle/0.162 | TWO MOORINGS, OF A 300-METRE RADIUS EACH, CENTRED IN: A- $A B- $B
circle/0.27 circle/0.27 circle/0.27 | A. $A B. $B C. $C EACH WITH RADIUS 500 M
circle/1 circle/1 | 1 NM RADIUS AROUND EACH OF THE FOLLOWING: WELL ALPHA $A, WELL BRAVO $B
circle/1 circle/1 | WELL ALPHA $A, WELL BRAVO $B. RADIUS 1 NM EACH
circle/1 circle/1 | RADIUS 1 NM AROUND RIG ALPHA $A AND RIG BRAVO $B
circle/1 circle/2 | A) $A (RADIUS 1 NM) B) $B (RADIUS 2 NM)
circle/1 circle/2 | RADIUS 1 NM $A, RADIUS 2 NM $B
circle/5 circle/2 | $A RADIUS 5 NM FROM 0800 TO 1600 UTC $B RADIUS 2 NM
circle/2 circle/2 | CIRCLES OF DIAMETER 4 NM CENTRED ON 1) $A 2) $B
point! circle/2! | A. $A B. $B RADIUS 2 NM
END
}

@test "words of shape that are not understood make a message incomplete, and it is never dropped" {
    cat >unread <<END
point! | FIRING FROM $A IN SECTOR 330-040 DEGREES
circle/5! | FIRING IN A SECT*R OF RADIUS 5 NM FROM $A
circle/5! | SEMICIRCLE RADIUS 5 NM EAST OF $A
circle/10! | AREA BETWEEN RADIUS 5 NM AND RADIUS 10 NM FROM $A
track! | SURVEY IN CORRIDOR BETWEEN $A AND $B
track! | AREA NORTH OF LINE JOINING $A $B
area! | WITHIN 5 NM OF AREA BOUNDED BY $A $B $C
area! | IN AREA $A $B THEN ALONG THE COAST TO $C
point! | AREA BR-117 CENTERED $A
point! | AREA 3 NM SQUARE AT $A
point! | DRIFTING 5 NM EAST OF $A
sector/10! | SECTOR 090-180 BETWEEN 5 AND 10 NM FROM $A
point! | FIRING UP TO 12 NM FROM $A
circle/10! | AREA 10 X 10 NM AROUND $A
point! point! | PIPELINE $A TO $B
point! point! | EXERCISE AREA $A $C
point! point! | SURVEY FROM $A TO PLATFORM L10 $B
point! point! point! | FIRING EXERCISES: $A $B $C
END
    reads_as <unread
    same "$(jq -Rc '{id: "GA01", text: .}' unread | nvx-geo --records --position 0,0 --within 5 |
        wc -l)" 18
    reads_as <<END
point | LIGHT $A RED SECTOR 090-120 RANGE 10 NM UNLIT
point | NORTH SEA UK SECTOR. PLATFORM $A UNLIT
point | BUOY WITH DIAMETER 3 M AT $A, 5 NM EAST OF THE PIER
point point point | BUOYS $A $B $C
circle/5 | WITHIN 5 NM OF $A. TEMPERATURE 10 DEG TO 20 DEG
END
}
