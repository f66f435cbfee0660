#!/usr/bin/env bash
# Makes the Debian package, and checks what it holds. Installs nothing.
source "$(dirname "$0")/../../scripts/common.sh"
source scripts/setup.sh
source scripts/build.sh

scratch=$(mktemp --directory)
trap 'rm -r "$scratch"' EXIT

# Takes what must hold, and a command that tells.
check() {
    "${@:2}" || die "FAILED: $1"
    echo "ok: $1"
}

has_line() {
    grep --quiet --line-regexp --extended-regexp -- "$1" <<<"$2"
}

choose_postgres
name=postgresql-$pg_major-eabnof
file=${name}_${version}_$(dpkg --print-architecture).deb
export DPKG_DEB_COMPRESSOR_TYPE=none
(umask 077 && OUT=$scratch/first scripts/package.sh)
(umask 002 && OUT=$scratch/second scripts/package.sh)
package=$scratch/first/$file
check "it is named $file" test -f "$package"
check "a second one has the same bytes, whatever the umask" cmp "$package" "$scratch/second/$file"

depends=$(dpkg-deb --field "$package" Depends | sed 's/, /\n/g')
for needed in "postgresql-$pg_major"{,-postgis-3,-postgis-3-scripts} 'libc6 \(>= [0-9.]+\)'; do
    check "it depends on $needed" has_line "$needed" "$depends"
done
modes=$(dpkg-deb --contents "$package" | awk '{ print $1, $2 }' | sort --unique)
check "all is root's, and for all to read" test -z "$(grep -Ev '^(.rwxr-xr-x|-rw-r--r--) root/root$' <<<"$modes")"

root=$scratch/root
dpkg-deb --raw-extract "$package" "$root"
extension=$root$("$pg_config" --sharedir)/extension
check "its checksums are right" env --chdir "$root" md5sum --quiet --check DEBIAN/md5sums
check "the control file gives the version" grep --quiet "^default_version = '$version'" "$extension/eabnof.control"
check "the install script is there" test -s "$extension/eabnof--$version.sql"
for release in tests/releases/*; do
    [[ ${release##*/} == "$version" ]] ||
        check "it upgrades from ${release##*/}" test -s "$(compgen -G "$extension/eabnof--${release##*/}--*.sql")"
done
check "no script is left with an include" test -z "$(grep --recursive '^\\include' "$extension")"

called=$(grep --no-filename --only-matching "'[a-z0-9_]*_wrapper'" "$extension"/*.sql | tr -d "'" | sort --unique)
defined=$(nm --dynamic --defined-only --just-symbols "$root$("$pg_config" --pkglibdir)/eabnof.so" | sort)
check "the library has each function that a script calls" test -z "$(comm -23 <(echo "$called") <(echo "$defined"))"

notices=$(cat "$root/usr/share/doc/$name/copyright")
check "the copyright file has our notice" has_line 'Copyright .* The eabnof contributors' "$notices"
for crate in pgrx geo libc; do
    check "it names $crate" has_line "=+ $crate v[0-9.]+" "$notices"
done
