-- The area of each wall that two parts of the town share: by SFCGAL for a sample of the pairs, and by a load for all.

CREATE TABLE part AS SELECT id AS unit, bottom, top, geom FROM town WHERE top > bottom AND ST_IsValid(geom);
CREATE INDEX ON part USING gist (geom);
CREATE TABLE pair AS
SELECT a.unit AS a, b.unit AS b FROM part a JOIN part b ON a.unit < b.unit AND ST_Intersects(a.geom, b.geom)
WHERE a.bottom < b.top AND b.bottom < a.top;
INSERT INTO sample SELECT 'pairs', count(*) FROM pair;

-- A pair that it fails on counts with the time that it took to fail.
DO $$
DECLARE
    asked record;
    started timestamptz;
BEGIN
    FOR asked IN
        SELECT p.geom AS a, q.geom AS b FROM pair JOIN prism p ON p.id = a JOIN prism q ON q.id = b ORDER BY md5(a || ' ' || b) LIMIT 100
    LOOP
        started := clock_timestamp();
        BEGIN
            PERFORM ST_3DArea(ST_3DIntersection(asked.a, asked.b));
        EXCEPTION WHEN internal_error THEN
            INSERT INTO sample VALUES ('peer wall failure', 1);
        END;
        INSERT INTO sample VALUES ('peer wall', since(started));
    END LOOP;
END
$$;

SELECT $$ CALL load('walls load', 'region', 'part') $$ FROM generate_series(1, 3) \gexec
CALL measure('walls query', 'CREATE TABLE wall AS SELECT unit_id, neighbour_id, area FROM region.adjacency WHERE dimension = 2');
