-- The table that is loaded, and the means to measure.

CREATE EXTENSION eabnof CASCADE;
CREATE EXTENSION postgis_topology;
CREATE EXTENSION postgis_sfcgal;

CREATE TABLE town (id int PRIMARY KEY, unit text, bottom float8, top float8, geom geometry);
CREATE TABLE lyon (LIKE town INCLUDING ALL);
CREATE TABLE sample (work text, value float8);

CREATE FUNCTION since(started timestamptz) RETURNS float8 RETURN extract(epoch FROM clock_timestamp() - started);

-- The commit is included.
CREATE PROCEDURE measure(work text, statement text) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
BEGIN
    EXECUTE statement;
    COMMIT;
    INSERT INTO sample VALUES (work, since(started));
    COMMIT;
END
$$;

-- The most that this backend has held, in MB, with the shared buffers that it touched.
CREATE FUNCTION peak_memory() RETURNS float8
RETURN substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*(\d+)')::float8 * 1024 / 1e6;

CREATE FUNCTION median(work text) RETURNS float8
RETURN (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY value) FROM sample s WHERE s.work = median.work);

CREATE FUNCTION mean(work text) RETURNS float8 RETURN (SELECT avg(value) FROM sample s WHERE s.work = mean.work);

-- Into a new topology, which is made in the same time. Indexes are included.
CREATE PROCEDURE load(work text, topology text, source text, srid int DEFAULT 25830) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
BEGIN
    PERFORM eabnof.drop_topology(name) FROM eabnof.topologies WHERE name = topology;
    COMMIT;
    CHECKPOINT;
    started := clock_timestamp();
    PERFORM eabnof.create_topology(topology, srid);
    COMMIT;
    CALL measure(work || ' alone', format($call$ SELECT * FROM eabnof.extrude(%L, %L,
        unit => 'unit', bottom => 'bottom', top => 'top', on_problem => 'report') $call$, topology, source));
    INSERT INTO sample VALUES (work, since(started));
END
$$;
