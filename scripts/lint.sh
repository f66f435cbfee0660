#!/usr/bin/env bash
# Runs the formatter's check and the linters on all code, tests included.
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/tools/viewer.sh

need_postgres
need_packages shellcheck
need_rust_component clippy clippy
need_python lint ruff==0.14.0 mypy==1.18.2
need_node_modules all

shopt -s nullglob
shellcheck .ci/run scripts/*.sh scripts/*/*.sh bench/*.sh tests/*/*.sh

mapfile -t python < <(find . \( -name '.?*' -o -name target -o -name node_modules -o -samefile "$CARGO_TARGET_DIR" \) -prune \
    -o -name '*.py' -print)
ruff format --no-cache --check "${python[@]}"
ruff check --no-cache "${python[@]}"
# Folder by folder, as each is a program of its own.
dirname "${python[@]}" | sort --unique | grep -Ev '^\./tests(/|$)' |
    xargs --max-args 1 mypy --cache-dir "$CARGO_TARGET_DIR/mypy" --strict --ignore-missing-imports

(cd viewer && npm run --silent lint)

cargo fmt --all --check
cargo clippy --locked --workspace --all-targets "${features[@]}" --features eabnof-fuzz/libfuzzer-sys -- --deny warnings
