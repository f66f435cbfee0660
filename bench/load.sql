-- Loads, by turns with what they are held against: bare prisms, and a copy of the finished rows.

CREATE PROCEDURE prisms() LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS prism;
    COMMIT;
    CHECKPOINT;
    CALL measure('prisms', $work$
        CREATE TABLE prism (id int PRIMARY KEY, geom geometry);
        CREATE INDEX ON prism USING gist (geom);
        INSERT INTO prism SELECT id, ST_Extrude(ST_Force3D(geom, bottom), 0, 0, top - bottom) FROM town WHERE top > bottom AND ST_IsValid(geom)
    $work$);
END
$$;

-- Only the tables that hold rows. All their indexes are built last, the keys too.
CREATE PROCEDURE copy_of(topology text) LANGUAGE plpgsql AS $$
DECLARE
    tables regclass[] := ARRAY(SELECT oid FROM pg_class WHERE relnamespace = topology::regnamespace AND relkind = 'r' AND pg_relation_size(oid) > 0);
    copies text := string_agg(format('CREATE TABLE copy.%I AS TABLE %s;', relname, oid::regclass), '') FROM pg_class WHERE oid = ANY (tables);
    indexes text := string_agg(replace(pg_get_indexdef(indexrelid), format(' ON %I.', topology), ' ON copy.'), ';') FROM pg_index WHERE indrelid = ANY (tables);
BEGIN
    CREATE SCHEMA copy;
    COMMIT;
    CHECKPOINT;
    CALL measure('copy of ' || topology, copies || indexes);
    DROP SCHEMA copy CASCADE;
END
$$;

SELECT $$ CALL load('load', 'city', 'town') $$, 'CALL prisms()', $$ CALL copy_of('city') $$ FROM generate_series(1, 5) \gexec
SELECT format($$ CALL load('lyon', 'region', 'lyon', %s) $$, (SELECT ST_SRID(geom) FROM lyon LIMIT 1)), $$ CALL copy_of('region') $$
FROM generate_series(1, 3) \gexec

\connect
CALL load('load again', 'city', 'town');
INSERT INTO sample VALUES ('load memory', peak_memory());
