#!/usr/bin/env bash
# Loads the example block, or FILE, in a throwaway server that stays up until `demo.sh stop`,
# and writes the viewer's page of it.
caller=$PWD
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/server.sh
source scripts/demo/file.sh

if [[ ${1:-} == stop ]]; then
    remove_server demo
    exit
fi

scratch=$(mktemp --directory)
trap 'rm -r "$scratch"' EXIT
if [[ -n ${FILE:-} ]]; then
    need_packages gdal-bin python3
    open_file "$caller" "$scratch"
fi
need_postgres
build_extension

step "Starting a throwaway PostgreSQL"
trap 'rm -r "$scratch"; remove_server demo' EXIT
start_server demo 'fsync = off'
sql --command 'CREATE DATABASE demo'
export PGDATABASE=demo
sql --command 'SET client_min_messages = warning; CREATE EXTENSION eabnof CASCADE'

step "Loading ${FILE:-examples/block.sql}"
if [[ -n ${FILE:-} ]]; then load_file; else sql <examples/block.sql; fi
sql <scripts/demo/report.sql
if [[ -z ${FILE:-} ]]; then
    step "Adding the parcels, houses, tunnel and holders of examples/street.sql"
    sql <examples/street.sql
fi
trap 'rm -r "$scratch"' EXIT

# The server is of use without the page.
page=$(path_from "$caller" "${OUT:-demo.html}")
if PATH=$bin:$PATH TOPOLOGY=city DB='' OUT=$page scripts/viewer.sh; then
    printf '\nTo see it in 3D, open this in a browser:\n\n    %s\n\n' "$page"
else
    step "The viewer's page could not be written; see above"
fi

url=postgresql://$PGUSER:$PGPASSWORD@$PGHOST:$PGPORT/demo
cat <<EOF
The server stays up until \`make demo-stop\` deletes it. The topology is the schema city.

    psql $url

EOF
sql <scripts/demo/edits.sql
cat <<EOF
To draw the page again: make viewer TOPOLOGY=city DB=$url OUT=${page@Q}
In QGIS, add a PostgreSQL connection with that host, port, database, user and password, and open city.unit_3d.
EOF
