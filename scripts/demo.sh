#!/usr/bin/env bash
# Extrudes the example block, or FILE, in a throwaway server that stays up until `demo.sh stop`.
caller=$PWD
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/server.sh

# Sets path and options, as GDAL wants them. An @ lets drivers pass over an option that is not theirs.
locate_file() {
    path=$FILE
    [[ $path != \~/* ]] || path=$HOME/${path:2}
    [[ $path == /* ]] || path=$caller/$path
    case ${path,,} in
        /vsi*) ;;
        *.zip/*) path=/vsizip/$path ;;
        *) [[ -r $path ]] || die "Cannot read $path." ;;&
        *.zip) path=/vsizip/$path ;;
        *.gz) path=/vsigzip/$path ;;
    esac
    options=(-oo "@GEOM_POSSIBLE_NAMES=${GEOM:-geom,geometry,the_geom,wkt}" -oo @WRITE_GFS=NO)
    export CPL_VSIL_GZIP_WRITE_PROPERTIES=NO
}

choose_layer() {
    local listing layers
    listing=$(ogrinfo -ro -q -nogeomtype "${options[@]}" "$path" 2>&1) ||
        die "GDAL cannot read $FILE. For a file in an archive, give FILE=archive.zip/name."
    mapfile -t layers < <(sed -n 's/^[0-9]*: //p' <<<"$listing")
    [[ -n ${LAYER:-} || ${#layers[@]} == 1 ]] ||
        die "$FILE has ${#layers[@]} layers. Choose one with LAYER=: ${layers[*]}"
}

extrude_file() {
    ogr2ogr -f PostgreSQL PG:dbname=demo "${options[@]}" "$path" ${LAYER:+"$LAYER"} -nln footprints \
        -nlt GEOMETRY -dim XYZ -lco LAUNDER=NO -lco PRECISION=NO -lco GEOMETRY_NAME=footprint \
        -lco SPATIAL_INDEX=NONE --config PG_USE_COPY YES
    sql --set unit="${UNIT:-}" --set bottom="${BOTTOM:-}" --set top="${TOP:-}" --set height="${HEIGHT:-}" \
        --set geom="${GEOM:-}" --set srid="${SRID:-}" --set tolerance="${TOLERANCE:-0.001}" \
        <scripts/demo/extrude_file.sql
}

if [[ ${1:-} == stop ]]; then
    remove_server demo
    exit
fi

if [[ -n ${FILE:-} ]]; then
    [[ -n ${TOP:-}${HEIGHT:-} ]] || die "Name the column with the heights: TOP=... or HEIGHT=..."
    locate_file
    need_packages gdal-bin
    choose_layer
fi
need_postgres
build_extension

step "Starting a throwaway PostgreSQL"
trap 'remove_server demo' EXIT
start_server demo 'fsync = off'
sql --command 'CREATE DATABASE demo'
export PGDATABASE=demo
sql --command 'SET client_min_messages = warning; CREATE EXTENSION eabnof CASCADE'

step "Extruding ${FILE:-examples/block.sql}"
if [[ -n ${FILE:-} ]]; then extrude_file; else sql <examples/block.sql; fi
sql <scripts/demo/report.sql
trap - EXIT

cat <<EOF
The server stays up until \`make demo-stop\` deletes it. The topology is the schema city.

    psql postgresql://$PGUSER:$PGPASSWORD@$PGHOST:$PGPORT/demo

In QGIS, add a PostgreSQL connection with that host, port, database, user and password, and open city.unit_3d.
EOF
