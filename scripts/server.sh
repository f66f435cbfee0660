# shellcheck shell=bash
# Throwaway servers. Each runs from a tree of its own, so the system's copy of eabnof is never touched.

# Outside the checkout, as root must run the server under another user, who may not be let in there.
# The path is the same on each run, so that a later one finds a server that was left running.
servers=/var/tmp/eabnof-$EUID-$(pwd | cksum | cut -d' ' -f1)

as_server() {
    if ((EUID == 0)); then (cd / && runuser --user postgres -- "$@"); else "$@"; fi
}

# Makes a folder that the server may write.
server_folder() {
    mkdir -m 700 "$1"
    ((EUID != 0)) || chown postgres: "$1"
}

# PostgreSQL finds its files relative to its programs: these are copies, and the rest are links.
# Sets tree and bin.
make_tree() (
    local folder
    umask 022
    for folder in --bindir --pkglibdir --sharedir --includedir-server; do
        folder=$("${pg_config:?}" "$folder")
        mkdir -p "$tree$folder"
        cp --recursive --symbolic-link "$folder/." "$tree$folder"
    done
    find "$tree" -mindepth 1 -name 'eabnof*' -prune -exec rm -r {} +
    cp --remove-destination "$("$pg_config" --bindir)"/{postgres,initdb,pg_ctl,pg_config} "$bin"
)

# Or the server would quietly load the eabnof that is installed, in place of the one just built.
require_own_files() {
    [[ $("$bin/pg_config" --sharedir) -ef $tree$("$pg_config" --sharedir) ]] ||
        die "The PostgreSQL of $pg_config does not run from a copy, so it cannot be a throwaway server. Use make install."
}

# Stops the server of this name, if it runs, and deletes it. Sets tree to where it was.
remove_server() {
    [[ -e $servers ]] || mkdir -m 755 "$servers"
    [[ -O $servers && ! -L $servers ]] || die "$servers belongs to someone else. Remove it, then try again."
    tree=$servers/$1
    local pg_ctl
    if [[ -f $tree/run/data/postmaster.pid ]]; then
        pg_ctl=$(find "$tree" -name pg_ctl -type f -print -quit)
        as_server "$pg_ctl" stop --silent --mode immediate --pgdata "$tree/run/data" 2>/dev/null || true
    fi
    rm -rf "$tree"
}

# Starts a new server with the built extension, and points PGHOST and its like at it.
# Further arguments are lines for postgresql.conf.
start_server() {
    remove_server "$1"
    bin=$tree$("$pg_config" --bindir)
    make_tree
    require_own_files
    install_extension "$tree"
    server_folder "$tree/run"

    unset PGSERVICE PGOPTIONS PGHOSTADDR PGSSLMODE PGDATA
    PGPASSWORD=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
    export PGHOST=localhost PGPORT PGUSER=postgres PGPASSWORD PGDATABASE=postgres PGCLIENTENCODING=UTF8
    as_server tee "$tree/run/password" <<<"$PGPASSWORD" >/dev/null
    as_server "$bin/initdb" --pgdata "$tree/run/data" --username postgres --pwfile "$tree/run/password" \
        --auth scram-sha-256 --encoding UTF8 --locale C.UTF-8 --no-sync >/dev/null
    printf '%s\n' "listen_addresses = '127.0.0.1'" "unix_socket_directories = ''" "${@:2}" |
        as_server tee -a "$tree/run/data/postgresql.conf" >/dev/null

    # The first port that is free. pgrx would add a backtrace to each error that passes through it.
    for PGPORT in {25432..25463}; do
        as_server env -u RUST_BACKTRACE "$bin/pg_ctl" start --silent --pgdata "$tree/run/data" \
            --log "$tree/run/log" --options "-p $PGPORT" </dev/null >/dev/null 2>&1 && return
        grep -q 'could not create any TCP/IP sockets' <(tail -n 5 "$tree/run/log") || break
    done
    tail "$tree/run/log" >&2
    die "The server did not start."
}

sql() {
    "$bin/psql" --no-psqlrc --quiet --set ON_ERROR_STOP=1 --pset pager=off "$@"
}
