# A PostgreSQL server with PostGIS and eabnof:
#   docker build -t eabnof .
#   docker run -e POSTGRES_PASSWORD=... -p 5432:5432 eabnof

ARG PG_MAJOR=15

FROM rust:1-bookworm AS rust

# On the server's own image, which sets PG_MAJOR, so that the headers come from where the server did.
FROM postgres:${PG_MAJOR}-bookworm AS build
ENV RUSTUP_HOME=/usr/local/rustup CARGO_HOME=/usr/local/cargo
COPY --from=rust /usr/local/rustup /usr/local/rustup
COPY --from=rust /usr/local/cargo /usr/local/cargo
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates make
WORKDIR /eabnof
COPY . .
RUN make package

FROM postgres:${PG_MAJOR}-bookworm
COPY --from=build /eabnof/dist /tmp/dist
RUN apt-get update \
    && apt-get install --yes --no-install-recommends /tmp/dist/*.deb \
    && rm -rf /tmp/dist /var/lib/apt/lists/* \
    && echo 'CREATE EXTENSION eabnof CASCADE;' >/docker-entrypoint-initdb.d/eabnof.sql
