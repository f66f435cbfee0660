# shellcheck shell=bash
# The notices that go with a binary: ours, and those of the crates that are linked into it.

copyright() {
    local crates crate terms holders folder notice
    crates=$(linked_crates)
    cat LICENSE
    cat <<END

eabnof.so also holds Rust's standard library, which is by The Rust Project Developers under
MIT OR Apache-2.0, and the crates below. Where a crate brings no text of its licence, that of MIT
is above, and that of Apache-2.0 is /usr/share/common-licenses/Apache-2.0.
END
    while IFS=$'\t' read -r crate terms holders folder; do
        printf '\n======== %s\nLicence: %s\nBy: %s\n' "$crate" "$terms" "$holders"
        for notice in "$folder"/{LICEN[CS]E,COPYING,COPYRIGHT,NOTICE}*; do
            [[ ! -f $notice ]] || { printf '\n-------- %s\n' "${notice##*/}" && cat "$notice"; }
        done
    done <<<"$crates"
}

# A line for each: its name and version, its licence, its authors or else its home, and its folder.
linked_crates() {
    local linked
    linked=$(cargo tree --locked --package eabnof "${features[@]:?}" --edges normal,no-proc-macro --prefix none) || return
    cargo metadata --locked --format-version 1 "${features[@]}" --filter-platform "$(rustc --print host-tuple)" |
        jq --raw-output --arg linked "$linked" '
            ($linked | split("\n") | map(split(" ")[:2] | join(" "))) as $linked
            | .packages | sort_by(.name, .version)[]
            | "\(.name) v\(.version)" as $crate
            | select(.source and ($crate | IN($linked[])))
            | [$crate, .license // "see below", (.authors | join(", ") | select(. != "")) // .repository // "its authors",
               (.manifest_path | rtrimstr("/Cargo.toml"))]
            | @tsv'
}
