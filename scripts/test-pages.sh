#!/usr/bin/env bash
# Tests the viewer and the demo's reading of files, against the server that PGHOST and its like name.
# Its template1 must have the extension. With arguments, runs only those files: scripts/test-pages.sh viewer/tests/town.test.js
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/tools/viewer.sh

[[ -n ${PGHOST:-} && -n ${PGPORT:-} ]] || die "Set PGHOST and PGPORT to a throwaway server, or run make test."
export EABNOF_SHARED=${EABNOF_SHARED:-$PWD/../shared}
need_viewer_tools
(($#)) || set -- tests/demo/*.test.mjs viewer/tests/*.test.js

run_file() {
    local output status=0
    output=$(node --test-reporter spec "$1" 2>&1) || status=1
    printf '==> %s\n%s\n' "$1" "$output"
    return "$status"
}
export -f run_file

# Two at a time, as a browser without a graphics card takes much of the machine.
# shellcheck disable=SC2016 # The inner shell expands it.
printf '%s\0' "$@" | xargs --null --max-args 1 --max-procs 2 bash -c 'run_file "$0"' || die "Tests of the pages failed."
