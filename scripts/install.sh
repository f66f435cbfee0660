#!/usr/bin/env bash
# Installs a release build into the system's PostgreSQL, or under DESTDIR.
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/build.sh

need_postgres
build_extension
if [[ -n ${DESTDIR:-} ]]; then install_extension "$DESTDIR"; else install_extension "" as_root; fi
step "Installed for PostgreSQL $pg_major. In each database, run: CREATE EXTENSION eabnof CASCADE;"
