-- Edits of a tracked table.

ALTER TABLE town ADD note int;
SELECT format($$ CALL measure('note untracked', 'UPDATE town SET note = %s') $$, i) FROM generate_series(1, 5) i \gexec
SELECT eabnof.track('city', 'town', 'report'), eabnof.track('county', 'towns', 'report') \gset ignored_
SELECT format($$ CALL measure('note tracked', 'UPDATE town SET note = %s') $$, i) FROM generate_series(1, 5) i \gexec
VACUUM ANALYZE;
CHECKPOINT;

-- The same 300 edits in both tables: a third each raise a top, move a footprint and delete a row.
-- As for the peer, the commit is left out.
DO $$
DECLARE
    edit text;
    source text;
    started timestamptz;
BEGIN
    FOR edit IN
        SELECT (ARRAY['UPDATE %I SET top = top + 3', 'UPDATE %I SET geom = ST_Translate(geom, 0.3, 0.2)', 'DELETE FROM %I'])[id % 3 + 1]
               || ' WHERE id = ' || id
        FROM town WHERE top > bottom ORDER BY md5(id::text) LIMIT 300
    LOOP
        FOREACH source IN ARRAY '{town, towns}'::text[] LOOP
            started := clock_timestamp();
            EXECUTE format(edit, source);
            INSERT INTO sample VALUES ('edit ' || source, since(started));
            COMMIT;
        END LOOP;
    END LOOP;
END
$$;

DO $$ BEGIN ASSERT NOT EXISTS (SELECT FROM eabnof.validate('city')); END $$;

-- Each edit of all rows is the first after a load, when the tables have no free space, and is set against that load.
CREATE PROCEDURE edit_all(work text, statement text) LANGUAGE plpgsql AS $$
BEGIN
    CALL load(work || ' load', 'city', 'town');
    PERFORM eabnof.track('city', 'town', 'report');
    COMMIT;
    CALL measure(work, statement);
END
$$;
SELECT $$ CALL edit_all('raise all', 'UPDATE town SET top = top + 1') $$,
       $$ CALL edit_all('move all', 'UPDATE town SET geom = ST_Translate(geom, 0.5, 0.5)') $$
FROM generate_series(1, 3) \gexec
