#!/usr/bin/env bash
# Writes a Debian package of a release build to dist, or to the folder OUT.
caller=$PWD
source "$(dirname "$0")/common.sh"
source scripts/setup.sh
source scripts/build.sh
source scripts/demo/paths.sh
source scripts/package/control.sh
source scripts/package/copyright.sh

[[ -z ${PG_CONFIG:-} ]] || die "A package is for a PostgreSQL that apt installs. Choose it with PG_MAJOR, not PG_CONFIG."
need_build_tools
need_packages dpkg-dev jq
build_extension

name=postgresql-$pg_major-eabnof
out=$(path_from "$caller" "${OUT:-$PWD/dist}")
scratch=$(mktemp --directory)
trap 'rm -r "$scratch"' EXIT
root=$scratch/root
manual=$root/usr/share/doc/$name
umask 022
# With the time of the last commit on each file, the same build gives the same bytes.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || stat --format %Y Cargo.toml)}
export SOURCE_DATE_EPOCH

library=$root$("$pg_config" --pkglibdir)/eabnof.so
install_extension "$root"
strip --strip-unneeded --remove-section .comment "$library"
install -D -m 644 -t "$manual" README.md LICENSE
find docs examples -type f -exec install -D -m 644 {} "$manual/{}" \;
copyright >"$manual/copyright"
changelog "$name" | gzip --best --no-name >"$manual/changelog.gz"
write_control "$root" "$name" "$library"

mkdir -p "$out"
package=$out/${name}_${version}_$(dpkg --print-architecture).deb
dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
step "Wrote the package. To install it, run: sudo apt install $package"
