#!/usr/bin/env bash
# Runs every test: the kernel's, those through a client against a release build, the package's, and those inside a backend.
# With arguments, runs only the client's tests, and passes them on: scripts/test.sh dirty_rows
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/server.sh

through_a_client() {
    export EABNOF_SHARED=${EABNOF_SHARED:-$PWD/../shared}
    [[ ! -d $EABNOF_SHARED ]] || need_python audit 'shapely>=2' numpy 'psycopg[binary]'
    source scripts/tools.sh
    build_extension
    start_server test 'fsync = off'
    install -m 644 -t "$tree$("$pg_config" --sharedir)/extension" tests/releases/*/eabnof--*.sql
    sql --dbname template1 --command 'SET client_min_messages = warning; CREATE EXTENSION eabnof CASCADE'
    PATH=$bin:$PATH cargo test --locked --package eabnof-tests -- "$@"
}

# pgrx-tests installs a debug build over ours, in the throwaway tree, and starts a server of its own.
inside_a_backend() {
    local as_postgres=()
    need_cargo_pgrx
    if ((EUID == 0)); then
        need_packages sudo
        as_postgres=(--runas postgres)
    fi
    mkdir "$tree/pgrx"
    printf '[configs]\npg%s = "%s"\n' "$pg_major" "$bin/pg_config" >"$tree/pgrx/config.toml"
    server_folder "$tree/pgrx-data"
    env -u PGRX_PG_CONFIG_PATH -u PGHOST -u PGPORT -u PGUSER -u PGPASSWORD -u PGDATABASE \
        PGRX_HOME="$tree/pgrx" USER="$(id -un)" \
        cargo-pgrx pgrx test "pg$pg_major" --package eabnof --pgdata "$tree/pgrx-data" "${as_postgres[@]}"
}

need_postgres
trap 'remove_server test' EXIT
if (($#)); then
    through_a_client "$@"
else
    cargo test --locked --package eabnof-kernel --package eabnof-formats --package eabnof-fuzz
    through_a_client
    PATH=$bin:$PATH scripts/test-pages.sh
    [[ -n ${PG_CONFIG:-} ]] || tests/package/contents.sh
    inside_a_backend
fi
