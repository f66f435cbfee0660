# shellcheck shell=bash
# What dpkg is told about the package.

maintainer=${DEBFULLNAME:-The eabnof contributors}

# Takes the package's name.
changelog() {
    cat <<END
$1 (${version:?}) unstable; urgency=medium

  * eabnof $version. For what an upgrade takes, see docs/upgrading.md.

 -- $maintainer <${DEBEMAIL:-}>  $(date --utc --rfc-email --date "@${SOURCE_DATE_EPOCH:?}")
END
}

# Takes the root of the package's files, its name, and the library among them.
write_control() {
    local server=postgresql-${pg_major:?} libraries size
    size=$(du --summarize --apparent-size --block-size 1K "$1" | cut -f1)
    mkdir "$1/DEBIAN"
    libraries=$(linked_packages "$3")
    (cd "$1" && find usr -type f -print0 | LC_ALL=C sort --zero-terminated | xargs --null md5sum >DEBIAN/md5sums)
    cat >"$1/DEBIAN/control" <<END
Package: $2
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $size
Depends: $server, $server-postgis-3, $server-postgis-3-scripts, $libraries
Section: database
Priority: optional
Description: 3D cadastre for PostgreSQL $pg_major and PostGIS
 eabnof turns tables of footprints, solids and faces into nodes, edges, faces
 and volumes in which each wall is stored once, and keeps a register of the
 rights on them.
 .
 In each database, run CREATE EXTENSION eabnof CASCADE, or after an upgrade,
 ALTER EXTENSION eabnof UPDATE.
END
}

# The packages that a library needs, with their least versions. dpkg-shlibdeps insists on a debian/control.
linked_packages() (
    cd "${scratch:?}" && mkdir debian && touch debian/control &&
        dpkg-shlibdeps --warnings=0 -O "$1" | sed -n 's/^shlibs:Depends=//p'
)
