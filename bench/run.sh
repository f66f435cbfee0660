#!/usr/bin/env bash
# Times eabnof against PostGIS Topology, SFCGAL and Topologic, in one throwaway server, and fails if a target is missed.
source "$(dirname "$0")/../scripts/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/server.sh

data=${EABNOF_SHARED:-$PWD/../shared}/data

need_postgres
need_python bench topologic_core==8.0.4
build_extension
trap 'remove_server bench' EXIT
start_server bench 'client_min_messages = warning'
cat bench/{setup,shapes}.sql | sql

# Takes a table, its file, and a query that makes up its rows.
fill() {
    if [[ -f $data/$2.csv.gz ]]; then
        zcat "$data/$2.csv.gz" | sql --command "\\copy $1 FROM pstdin CSV HEADER"
    else
        step "There is no $data/$2.csv.gz, so $1 is made up"
        sql --command "INSERT INTO $1 $3"
    fi
}
fill town san-roman-parts 'SELECT * FROM houses(3500)'
fill lyon lyon 'SELECT * FROM houses(3500)'
fill parcel san-roman-parcels "SELECT id, unit, NULL, NULL, geom FROM houses(3500) WHERE id % 2 = 0"
fill flats swiss-flats 'SELECT * FROM tower(12)'
fill bodies den-haag-solids 'SELECT id, unit, NULL, NULL, ST_Extrude(ST_Force3D(geom), 0, 0, top) FROM houses(1000)'

for part in peer registry local load walls scale cancel million questions edits solids surface; do
    step "bench/$part.sql"
    sql <"bench/$part.sql"
done

step bench/topologic.py
sql --tuples-only --no-align --command 'SELECT ST_AsGeoJSON(face) FROM lattice WHERE size = 10' |
    python3 bench/topologic.py | sql --command '\copy sample FROM pstdin'
sql <bench/report.sql
