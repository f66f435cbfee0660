-- The table that is loaded, and the means to measure.

CREATE EXTENSION eabnof CASCADE;
CREATE EXTENSION postgis_topology;
CREATE EXTENSION postgis_sfcgal;

CREATE TABLE town (id int PRIMARY KEY, unit text, bottom float8, top float8, geom geometry);
SELECT format('CREATE TABLE %I (LIKE town INCLUDING ALL)', name) FROM unnest('{lyon, parcel, flats, bodies}'::text[]) name \gexec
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

CREATE FUNCTION most(work text) RETURNS float8 RETURN (SELECT max(value) FROM sample s WHERE s.work = most.work);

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

-- Runs a statement for each of 20 rows, to its commit but not to the disk. Unless it has a $1, it gets a WHERE on the id.
CREATE PROCEDURE edit_each(work text, rows text, statement text) LANGUAGE plpgsql AS $$
DECLARE
    keys int[];
    key int;
    started timestamptz;
    logged pg_lsn;
BEGIN
    EXECUTE format('SELECT ARRAY(SELECT id FROM %s ORDER BY md5(id::text) LIMIT 20)', rows) INTO keys;
    FOREACH key IN ARRAY keys LOOP
        SET LOCAL synchronous_commit = off;
        started := clock_timestamp();
        logged := pg_current_wal_insert_lsn();
        EXECUTE statement || CASE WHEN strpos(statement, '$1') = 0 THEN ' WHERE id = $1' ELSE '' END USING key;
        COMMIT;
        INSERT INTO sample VALUES (work, since(started)), (work || ' wal', pg_current_wal_insert_lsn() - logged);
        COMMIT;
    END LOOP;
END
$$;

-- Checks a topology, and drops it.
CREATE PROCEDURE retire(topology text) LANGUAGE plpgsql AS $$
BEGIN
    ASSERT NOT EXISTS (SELECT FROM eabnof.validate(topology));
    PERFORM eabnof.drop_topology(topology);
END
$$;

CREATE FUNCTION megabytes(schema text) RETURNS float8
RETURN (SELECT sum(pg_total_relation_size(oid)) / 1e6 FROM pg_class WHERE relnamespace = schema::regnamespace AND relkind = 'r');
