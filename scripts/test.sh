#!/usr/bin/env bash
# Runs every test: the crates', those through a client against a release build, the pages', and the package's.
# With --quick, leaves out those that tests/slow.txt names.
# With other arguments, runs only the client's tests, and passes them on: scripts/test.sh dirty_rows
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/server.sh
source scripts/tally.sh

slow=()
if [[ ${1:-} == --quick ]]; then
    (($# == 1)) || die "--quick takes no other argument."
    mapfile -t slow < <(grep -Ev '^(#|$)' tests/slow.txt)
    shift
fi

is_wanted() {
    [[ " ${slow[*]} " != *" $1 "* ]]
}

# Starts the server, and sets `available` to the features of tests/Cargo.toml that this machine can serve.
start_test_server() {
    local script
    available=()
    export EABNOF_SHARED=${EABNOF_SHARED:-$PWD/../shared}
    if [[ -d $EABNOF_SHARED/data ]]; then
        need_python audit 'shapely>=2' numpy 'psycopg[binary]'
        available+=(real-data)
    fi
    source scripts/tools.sh
    build_extension
    cargo build --locked --release --example eabnof_probes "${features[@]}"
    start_server test 'fsync = off'
    install -m 755 "$CARGO_TARGET_DIR/release/examples/libeabnof_probes.so" "$tree$("$pg_config" --pkglibdir)/eabnof_probes.so"
    # The install script of this build stands, even where its version is frozen already.
    for script in tests/releases/*/eabnof--*.sql; do
        [[ -e $built/${script##*/} ]] || install -m 644 -t "$tree$("$pg_config" --sharedir)/extension" "$script"
    done
    sql --dbname template1 --command 'SET client_min_messages = warning; CREATE EXTENSION eabnof CASCADE'
    [[ ! -f $("$pg_config" --sharedir)/extension/citus.control ]] || available+=(citus)
    PATH=$bin:$PATH
}

through_a_client() {
    tallied cargo test --locked --package eabnof-tests --features "${available[*]}" -- "$@"
}

need_postgres
trap 'remove_server test' EXIT
start_test_server
if (($#)); then
    through_a_client "$@"
else
    skips=(--exact "${slow[@]/#/--skip=}")
    pages=()
    for file in tests/demo/*.test.mjs viewer/tests/*.test.js; do
        if is_wanted "$file"; then pages+=("$file"); fi
    done
    tallied cargo test --locked --no-fail-fast --package eabnof-kernel --package eabnof-formats --package eabnof-fuzz -- "${skips[@]}"
    through_a_client "${skips[@]}"
    tallied scripts/test-pages.sh "${pages[@]}"
    if [[ -n ${PG_CONFIG:-} ]]; then
        skip tests/package/contents.sh "needs a PostgreSQL from apt"
    elif is_wanted tests/package/contents.sh; then
        tallied tests/package/contents.sh
    fi
    ((${#slow[@]} == 0)) || step "The tests in tests/slow.txt were left out. make test runs them too."
fi
report_tally
