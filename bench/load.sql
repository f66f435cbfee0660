-- Whole loads, indexes included.

CREATE PROCEDURE load(work text, topology text, source text) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM eabnof.drop_topology(name) FROM eabnof.topologies WHERE name = topology;
    COMMIT;
    CALL measure(work, format($call$ SELECT eabnof.create_topology(%L, 25830); SELECT * FROM eabnof.extrude(%1$L, %L,
        unit => 'unit', bottom => 'bottom', top => 'top', on_problem => 'report') $call$, topology, source));
END
$$;

CHECKPOINT;
SELECT $$ CALL load('load', 'city', 'town') $$ FROM generate_series(1, 3) \gexec
INSERT INTO sample VALUES ('load memory', peak_memory());

CREATE TABLE large AS SELECT * FROM houses(50000);
\connect
CALL load('large load', 'region', 'large');
INSERT INTO sample VALUES ('large load memory', peak_memory());

CREATE TABLE block AS
SELECT i AS unit, 0 AS bottom, 3 + i % 3 * 3 AS top, ST_MakeEnvelope(x, y, x + 5, y + 5, 25830)
FROM generate_series(0, 99999) i, LATERAL (SELECT i % 316 * 5 AS x, i / 316 * 5 AS y) corner;
\connect
CALL load('block load', 'region', 'block');
INSERT INTO sample VALUES ('block load memory', peak_memory());
SELECT eabnof.drop_topology('region') \gset ignored_
