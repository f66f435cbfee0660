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
