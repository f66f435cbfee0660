# shellcheck shell=bash
# Builds the files of the extension, and puts them where a server looks for them.

built=$CARGO_TARGET_DIR/extension
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

# The SQL is written by hand, so joining its files gives what cargo-pgrx would, without building that.
build_extension() {
    local scripts upgrade
    step "Building eabnof for PostgreSQL ${pg_major:?}"
    cargo build --locked --release --lib "${features[@]:?}"
    mapfile -t scripts < <(grep -o 'sql/[a-z_]*\.sql' src/lib.rs)
    rm -rf "$built"
    mkdir -p "$built"
    cp "$CARGO_TARGET_DIR/release/libeabnof.so" "$built/eabnof.so"
    sed "s/@CARGO_VERSION@/$version/" eabnof.control >"$built/eabnof.control"
    cat "${scripts[@]}" >"$built/eabnof--$version.sql"
    for upgrade in sql/upgrades/*.sql; do
        with_includes <"$upgrade" >"$built/${upgrade##*/}"
    done
}

# Copies a script, with each line `\include FILE` replaced by that file.
with_includes() {
    local line
    while IFS= read -r line; do
        if [[ $line == '\include '* ]]; then cat "${line#* }"; else printf '%s\n' "$line"; fi
    done
}

# Takes the root of the file system, and a command to run under. `install` unlinks the old library
# first, so backends that have it loaded go on unharmed.
install_extension() {
    "${@:2}" install -D -m 755 -t "$1$("${pg_config:?}" --pkglibdir)" "$built/eabnof.so"
    "${@:2}" install -D -m 644 -t "$1$("$pg_config" --sharedir)/extension" "$built"/*.{control,sql}
}
