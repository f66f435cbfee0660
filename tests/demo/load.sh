#!/usr/bin/env bash
# Does with FILE what `make demo` does, but in the database that PGDATABASE names, and lists the result.
source "$(dirname "$0")/../../scripts/common.sh"
source scripts/demo/file.sh

sql() {
    psql --no-psqlrc --quiet --no-align --tuples-only --set ON_ERROR_STOP=1 "$@"
}

scratch=$(mktemp --directory)
trap 'rm -r "$scratch"' EXIT
open_file "$PWD" "$scratch"
sql --command 'SET client_min_messages = warning; DROP TABLE IF EXISTS footprints, building, genericcityobject CASCADE; DROP SCHEMA IF EXISTS city CASCADE'
load_file >/dev/null
sql --command "SELECT name, z_min, z_max, round(volume::numeric, 3), ST_SRID(geom) FROM city.unit_3d ORDER BY name COLLATE \"C\"" \
    --command 'SELECT kind, message FROM city.problem ORDER BY id'
