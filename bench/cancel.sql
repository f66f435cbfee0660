-- How late a load stops, when its time runs out at ten points along its way.

SELECT eabnof.create_topology('cancelled', 25830) \gset ignored_

CREATE PROCEDURE outrun(source text) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM eabnof.extrude('cancelled', source::regclass, unit => 'unit', bottom => 'bottom', top => 'top'), pg_sleep(600);
EXCEPTION WHEN query_canceled THEN
    INSERT INTO sample
    SELECT 'cancel', since(statement_timestamp()) - setting::float8 / 1000 FROM pg_settings WHERE name = 'statement_timeout';
END
$$;

SELECT format('SET statement_timeout = %s', round(1000 * median(source || ' alone') * (i - 0.5) / 10)), format('CALL outrun(%L)', source)
FROM unnest('{high_tower, large_coverage}'::text[]) source, generate_series(1, 10) i \gexec
RESET statement_timeout;
