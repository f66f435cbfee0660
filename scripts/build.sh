# shellcheck shell=bash
# Builds the three files of the extension, and puts them where a server looks for them.

built=$CARGO_TARGET_DIR/extension

# The SQL is written by hand, so joining its files gives what cargo-pgrx would, without building that.
build_extension() {
    local version scripts
    step "Building eabnof for PostgreSQL ${pg_major:?}"
    cargo build --locked --release --lib "${features[@]:?}"
    version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
    mapfile -t scripts < <(grep -o 'sql/[a-z_]*\.sql' src/lib.rs)
    rm -rf "$built"
    mkdir -p "$built"
    cp "$CARGO_TARGET_DIR/release/libeabnof.so" "$built/eabnof.so"
    sed "s/@CARGO_VERSION@/$version/" eabnof.control >"$built/eabnof.control"
    cat "${scripts[@]}" >"$built/eabnof--$version.sql"
}

# Takes the root of the file system, and a command to run under. `install` unlinks the old library
# first, so backends that have it loaded go on unharmed.
install_extension() {
    "${@:2}" install -D -m 755 -t "$1$("${pg_config:?}" --pkglibdir)" "$built/eabnof.so"
    "${@:2}" install -D -m 644 -t "$1$("$pg_config" --sharedir)/extension" "$built"/*.{control,sql}
}
