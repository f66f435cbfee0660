# shellcheck shell=bash
# Installs what is missing, on Debian or Ubuntu. Each function does nothing where all is there.

refresh_package_lists() {
    command -v apt-get >/dev/null || die "Packages are missing, and only apt is known here: $*"
    [[ -n ${lists_are_fresh:-} ]] || as_root apt-get update --quiet=2
    lists_are_fresh=1
}

need_packages() {
    local package missing=()
    for package; do
        [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    step "Installing ${missing[*]}"
    refresh_package_lists "${missing[@]}"
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install --yes --quiet=2 --no-install-recommends "${missing[@]}" >/dev/null
}

need_rust_component() {
    cargo "$1" --version >/dev/null 2>&1 || rustup component add "$2"
}

# Sets pg_major: that of the first cluster, else of the newest server, else the distribution's default.
choose_major() {
    pg_major=${PG_MAJOR:-$(pg_lsclusters --no-header 2>/dev/null | awk 'NR == 1 { print $1 }' || true)}
    [[ -n $pg_major ]] ||
        pg_major=$(compgen -G '/usr/lib/postgresql/*/bin/postgres' | cut -d/ -f5 | sort -n | tail -n 1 || true)
    if [[ -z $pg_major ]]; then
        refresh_package_lists postgresql
        pg_major=$(apt-cache depends postgresql | sed -n 's/.* postgresql-\([0-9]\+\)$/\1/p' | head -n 1)
    fi
}

# Sets pg_major and pg_config. The PostgreSQL that PG_CONFIG names is taken as it is, and must bring its own PostGIS.
choose_postgres() {
    if [[ -n ${PG_CONFIG:-} ]]; then
        pg_config=$(command -v "$PG_CONFIG") || die "PG_CONFIG names no program: $PG_CONFIG"
        pg_major=$("$pg_config" --version | sed 's/^PostgreSQL \([0-9]*\).*/\1/')
    else
        choose_major
        pg_config=/usr/lib/postgresql/$pg_major/bin/pg_config
    fi
    grep -q "^pg$pg_major = " Cargo.toml ||
        die "eabnof does not build for PostgreSQL $pg_major. Set PG_MAJOR or PG_CONFIG."
}

# Cargo's own complaint, where it is too old for the edition, names no version.
need_recent_rust() {
    local least found
    least=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    found=$(cargo --version | cut -d' ' -f2)
    printf '%s\n' "$least" "$found" | sort --version-sort --check=quiet ||
        die "eabnof needs Rust $least or later, and this is $found. Install a newer one with rustup, then try again."
}

# What builds an extension. Sets pg_major, pg_config and features.
need_build_tools() {
    need_recent_rust
    choose_postgres
    if [[ -z ${PG_CONFIG:-} ]]; then
        need_packages build-essential libclang-dev "postgresql-server-dev-$pg_major"
    elif command -v apt-get >/dev/null; then
        need_packages build-essential libclang-dev
    fi
    # pgrx formats the bindings that it generates.
    need_rust_component fmt rustfmt
    # shellcheck disable=SC2034 # For the scripts that call cargo.
    features=(--no-default-features --features "pg$pg_major")
    export PGRX_PG_CONFIG_PATH=$pg_config
}

# The same, and a server with PostGIS.
need_postgres() {
    need_build_tools
    [[ -n ${PG_CONFIG:-} ]] ||
        need_packages "postgresql-$pg_major" "postgresql-$pg_major-postgis-3" "postgresql-$pg_major-postgis-3-scripts"
}

# Puts first on the path a Python environment of this name, which holds these packages.
need_python() {
    local venv=$CARGO_TARGET_DIR/python/$1
    if [[ $(cat "$venv/holds" 2>/dev/null) != "${*:2}" ]]; then
        need_packages python3-venv
        step "Installing ${*:2}"
        python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet "${@:2}"
        echo "${*:2}" >"$venv/holds"
    fi
    PATH=$venv/bin:$PATH
}
