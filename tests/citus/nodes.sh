#!/usr/bin/env bash
# Starts three throwaway servers with Citus on loopback, with the password in PGPASSWORD, and prints their ports.
# They go when the standard input ends.
source "$(dirname "$0")/../../scripts/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/server.sh

nodes=("coordinator-$$" "worker-a-$$" "worker-b-$$")
password=$PGPASSWORD
trap 'for node in "${nodes[@]}"; do remove_server "$node"; done' EXIT
need_postgres
for node in "${nodes[@]}"; do
    start_server "$node" 'fsync = off' 'wal_level = logical' 'max_worker_processes = 40' \
        "shared_preload_libraries = 'citus, eabnof'" 'citus.enable_unsafe_triggers = on' \
        'citus.enable_statistics_collection = off' "citus.node_conninfo = 'sslmode=disable'"
    sql --set password="$password" <<<"ALTER ROLE postgres PASSWORD :'password'"
    echo "$PGPORT"
done
read -r || true
