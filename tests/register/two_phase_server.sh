#!/usr/bin/env bash
# Starts a throwaway server that allows prepared transactions, with the password in PGPASSWORD, and prints its port.
# It goes when the standard input ends. The usual test server has none, as they turn eabnof.notify off.
source "$(dirname "$0")/../../scripts/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/server.sh

password=$PGPASSWORD
trap 'remove_server "two-phase-$$"' EXIT
need_postgres
start_server "two-phase-$$" 'fsync = off' 'max_prepared_transactions = 1'
sql --set password="$password" <<<"ALTER ROLE postgres PASSWORD :'password'"
echo "$PGPORT"
read -r || true
