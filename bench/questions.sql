-- What lies at a point, and who a unit's neighbours are: the same 300 questions to one town and to ten.

VACUUM ANALYZE;

DO $$
DECLARE
    asked record;
    topology text;
    started timestamptz;
    found bigint;
    scans bigint;
    count_scans text := $q$ SELECT sum(seq_scan) FROM pg_stat_xact_user_tables WHERE schemaname IN ('city', 'county')
                            AND relname IN ('unit', '_unit_shape', 'adjacency') $q$;
BEGIN
    CREATE TEMPORARY TABLE question AS
    SELECT unit, ST_Force3D(ST_PointOnSurface(geom), (bottom + top) / 2) AS point FROM town WHERE top > bottom ORDER BY md5(id::text) LIMIT 300;
    EXECUTE count_scans INTO scans;
    FOR asked IN TABLE question LOOP
        FOREACH topology IN ARRAY '{city, county}'::text[] LOOP
            started := clock_timestamp();
            SELECT count(*) INTO found FROM eabnof.locate(topology, asked.point);
            INSERT INTO sample VALUES ('locate ' || topology, since(started));
            ASSERT found > 0;

            started := clock_timestamp();
            EXECUTE format('SELECT n.name, a.area FROM %1$I.unit u JOIN %1$I.adjacency a ON a.unit_id = u.id
                            JOIN %1$I.unit n ON n.id = a.neighbour_id WHERE u.name = $1', topology)
            USING asked.unit || CASE topology WHEN 'county' THEN ' 0' ELSE '' END;
            INSERT INTO sample VALUES ('neighbours ' || topology, since(started));
        END LOOP;
    END LOOP;
    EXECUTE count_scans INTO found;
    INSERT INTO sample VALUES ('table scans', found - scans);
END
$$;
