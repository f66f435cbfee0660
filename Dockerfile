# A PostgreSQL server with PostGIS and eabnof:
#   docker build -t eabnof .
#   docker run -e POSTGRES_PASSWORD=... -p 5432:5432 eabnof
# Both stages are Debian 12, whose own PostgreSQL is 15.

FROM rust:1-bookworm AS build
WORKDIR /eabnof
COPY . .
RUN make install DESTDIR=/extension

FROM postgres:15-bookworm
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-15-postgis-3 postgresql-15-postgis-3-scripts \
    && rm -rf /var/lib/apt/lists/* \
    && echo 'CREATE EXTENSION eabnof CASCADE;' >/docker-entrypoint-initdb.d/eabnof.sql
COPY --from=build /extension/ /
