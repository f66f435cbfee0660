# shellcheck shell=bash
# The notices that go with a binary: ours, and those of the crates that are linked into it.

copyright() {
    local crates crate terms holders folder notice
    crates=$(linked_crates)
    cat LICENSE
    cat <<END

eabnof.so also holds Rust's standard library, which is by The Rust Project Developers under
MIT OR Apache-2.0, and the crates below. The text of Apache-2.0 is /usr/share/common-licenses/Apache-2.0.
Where a crate brings no text of MIT, it is the one above.
END
    while IFS=$'\t' read -r crate terms holders folder; do
        printf '\n======== %s\nLicence: %s\nBy: %s\n' "$crate" "$terms" "$holders"
        for notice in "$folder"/{LICEN[CS]E,COPYING,COPYRIGHT,NOTICE}*; do
            if [[ -f $notice ]] && ! is_only_apache "$notice"; then
                printf '\n-------- %s\n' "${notice##*/}"
                cat "$notice"
            fi
        done
    done <<<"$crates"
}

# Debian wants that text referred to, and not copied.
is_only_apache() {
    grep --quiet 'TERMS AND CONDITIONS FOR USE, REPRODUCTION' "$1" && ! grep --quiet 'Permission is hereby granted' "$1"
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
