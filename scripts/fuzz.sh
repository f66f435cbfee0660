#!/usr/bin/env bash
# Runs each fuzz target for ten minutes, or until it fails. With arguments, runs the one that is named,
# and passes the others on to libFuzzer: scripts/fuzz.sh overlay -max_total_time=60
source "$(dirname "$0")/common.sh"
source scripts/setup.sh

need_packages build-essential
PATH=$CARGO_TARGET_DIR/tools/bin:$PATH
command -v cargo-fuzz >/dev/null || cargo install --locked --debug --root "$CARGO_TARGET_DIR/tools" --version 0.13.2 cargo-fuzz

# The code has no `unsafe`, and a sanitizer would need a nightly Rust. Overflows and debug assertions are checked.
fuzz() {
    CARGO_PROFILE_RELEASE_LTO=off cargo fuzz run --sanitizer none --no-trace-compares --codegen-units 16 \
        --features libfuzzer-sys/link_libfuzzer "$1" -- \
        -max_total_time=600 -max_len=512 -len_control=0 -timeout=60 -rss_limit_mb=2048 "${@:2}"
}

if (($#)); then
    fuzz "$@"
else
    for target in fuzz/targets/*.rs; do
        fuzz "$(basename "$target" .rs)"
    done
fi
