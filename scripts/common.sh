# shellcheck shell=bash
# What every script starts with: strict mode, the checkout as its directory, and a Rust toolchain.

set -euo pipefail

die() {
    echo "$*" >&2
    exit 1
}

step() {
    echo "==> $*" >&2
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
if ! cargo --version >/dev/null 2>&1; then
    # Under `sudo make`, Rust belongs to the user who called sudo. So does the checkout.
    if ((EUID == 0)) && [[ ${SUDO_USER:-root} != root ]]; then
        exec sudo --user "$SUDO_USER" --set-home --preserve-env -- "$0" "$@"
    fi
    die "Rust is missing. Install it with rustup, then try again."
fi

cd "$(dirname "${BASH_SOURCE[0]}")/.."
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
