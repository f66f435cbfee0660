# shellcheck shell=bash
# Loads FILE into the topology city, in the database that PGDATABASE names.

source scripts/demo/paths.sh

# Takes the caller's folder, and one to write in. Needs no server. Sets path, layer, options and assigned,
# as GDAL wants them, and is_cityjson.
open_file() {
    locate_file "$1"
    is_cityjson='' assigned=()
    if holds_cityjson; then
        is_cityjson=1
        [[ -z ${LAYER:-}${UNIT:-}${BOTTOM:-}${TOP:-}${HEIGHT:-}${STOREY:-}${GEOM:-} ]] ||
            die "$FILE is CityJSON, which has its own names and heights. Name no layer or column for it."
        return
    fi
    [[ -z ${STOREY:-} || -n ${HEIGHT:-} && $STOREY =~ ^[0-9]*\.?[0-9]+$ ]] ||
        die "STOREY is a height such as 2.8, and needs HEIGHT= to name the column with the number of storeys."
    # An @ lets drivers pass over an option that is not theirs.
    options=(-oo "@GEOM_POSSIBLE_NAMES=${GEOM:-geom,geometry,the_geom,wkt}" -oo @WRITE_GFS=NO)
    layer=${LAYER:-}
    export CPL_VSIL_GZIP_WRITE_PROPERTIES=NO
    if is_text; then
        python3 -B scripts/demo/plain_csv.py "$path" "$2/footprints.csv"
        path=$2/footprints.csv layer=footprints
        options+=(-oo HEADERS=YES -oo MAX_LINE_SIZE=-1)
    else
        [[ -z ${ENCODING:-} ]] || options+=(-oo "@ENCODING=$ENCODING")
        choose_layer
        inspect_layer
    fi
}

locate_file() {
    path=$(path_from "$1" "${FILE:?}")
    case ${path,,} in
        /vsi*) ;;
        *.zip/*) path=/vsizip/$path ;;
        *) [[ -r $path ]] || die "Cannot read $path." ;;&
        *.zip) path=/vsizip/$path ;;
        *.gz) path=/vsigzip/$path ;;
    esac
}

holds_cityjson() {
    [[ ${path,,} =~ \.(city)?jsonl?(\.gz)?$ && -f ${path#/vsigzip/} ]] || return
    [[ ${path,,} =~ \.city\.?jsonl?(\.gz)?$ ]] ||
        grep -Eq '"type"\s*:\s*"CityJSON"' <(gzip --decompress --force --stdout "${path#/vsigzip/}")
}

is_text() {
    [[ ${path,,} =~ \.(csv|tsv|psv|txt)(\.gz)?$ ]] && return
    [[ $(ogrinfo -ro "${options[@]}" "$path" 2>/dev/null) == *"using driver \`CSV'"* ]]
}

choose_layer() {
    local listing layers
    listing=$(ogrinfo -ro -q -nogeomtype "${options[@]}" "$path" 2>&1) || refuse_file "$listing"
    mapfile -t layers < <(sed -n 's/^[0-9]*: //p' <<<"$listing")
    [[ -n $layer || ${#layers[@]} == 1 ]] ||
        die "$FILE has ${#layers[@]} layers. Choose one with LAYER=: ${layers[*]}"
}

# Takes what GDAL said.
refuse_file() {
    local members
    if [[ ${path,,} == /vsizip/*.zip ]] && members=$(python3 -B scripts/demo/members.py "${path#/vsizip/}"); then
        die "GDAL cannot read $FILE as a whole. Add a slash and one of its files to FILE=:"$'\n'"$members"
    fi
    die "GDAL cannot read $FILE. It is damaged, or in a format that GDAL does not know."$'\n'"$(sed -n 's/^ERROR [0-9]*: //p' <<<"$1")"
}

# Before the build, which takes minutes.
inspect_layer() {
    local summary columns name
    summary=$(ogrinfo -ro -so -al "${options[@]}" "$path" ${layer:+"$layer"} 2>&1) || refuse_file "$summary"
    [[ $summary != *"using driver \`DXF'"* || -n ${TOP:-}${HEIGHT:-} ]] ||
        die "$FILE is a drawing, with lines and no heights. docs/floor-plans.md takes one to stacked flats."
    # A GeoPackage without a reference system would be taken for degrees.
    [[ ! $summary =~ \"Undefined\ (geographic|[Cc]artesian)\ SRS\" ]] || assigned=(-a_srs NONE)
    columns=$(sed -En 's/^FID Column = //p; s/^(.+): [A-Za-z0-9]+(\([A-Za-z0-9]+\))?( \([0-9.]+\).*)$/\1/p' <<<"$summary")
    [[ -n ${TOP:-}${HEIGHT:-} ]] ||
        die "Name the column with the heights: TOP= or HEIGHT=. If it counts storeys, add their height, as in STOREY=3."$'\n'"UNIT= names the column with the units' names. The file has:"$'\n'"$columns"
    for name in "${UNIT:-}" "${BOTTOM:-}" "${TOP:-}" "${HEIGHT:-}"; do
        [[ -z $name ]] || grep -Fxq -- "$name" <<<"$columns" || die "$FILE has no column $name. It has:"$'\n'"$columns"
    done
}

load_file() {
    if [[ -n $is_cityjson ]]; then
        sql --set path="${path#/vsigzip/}" --set srid="${SRID:-}" --set tolerance="${TOLERANCE:-0.001}" \
            <scripts/demo/load_cityjson.sql
    else
        extrude_file
    fi
}

extrude_file() {
    ogr2ogr -f PostgreSQL "PG:dbname=${PGDATABASE:?}" "${options[@]}" "$path" ${layer:+"$layer"} -nln footprints \
        -nlt GEOMETRY -dim XYZ -lco LAUNDER=NO -lco PRECISION=NO -lco GEOMETRY_NAME=footprint \
        -lco SPATIAL_INDEX=NONE "${assigned[@]}" --config PG_USE_COPY YES
    sql --set unit="${UNIT:-}" --set bottom="${BOTTOM:-}" --set top="${TOP:-}" --set height="${HEIGHT:-}" \
        --set storey="${STOREY:-}" --set geom="${GEOM:-}" --set srid="${SRID:-}" --set tolerance="${TOLERANCE:-0.001}" \
        <scripts/demo/extrude_file.sql
}
