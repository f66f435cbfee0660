-- The table that is loaded, and the means to measure.

CREATE EXTENSION eabnof CASCADE;
CREATE EXTENSION postgis_topology;

CREATE TABLE town (id int PRIMARY KEY, unit text, bottom float8, top float8, geom geometry);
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

-- Terraces of ten houses, each with a low wing at its back, in streets that run askew.
CREATE FUNCTION houses(count int) RETURNS SETOF town
BEGIN ATOMIC
    SELECT 2 * i + part, 'house ' || i, 0, CASE part WHEN 0 THEN 6 + i % 3 * 3 ELSE 3 END,
           ST_Translate(ST_Rotate(CASE part WHEN 0 THEN ST_MakeEnvelope(x, y, x + 6, y + 9, 25830)
                                            ELSE ST_MakeEnvelope(x, y + 9, x + 3 + i % 4, y + 13, 25830) END, 0.3), 350000, 4430000)
    FROM generate_series(0, count - 1) i, generate_series(0, 1) part,
         LATERAL (SELECT i % 200 * 6 + i % 200 / 10 * 15 AS x, i / 200 * 40 AS y) corner;
END;
