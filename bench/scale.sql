-- How the time and the memory of a load grow.

CREATE TABLE towns (LIKE town INCLUDING ALL);
INSERT INTO towns
SELECT id + copy * 1000000, unit || ' ' || copy, bottom, top, ST_Translate(geom, copy * 50000, 0)
FROM town, generate_series(0, 9) copy;
CREATE TABLE low_tower AS SELECT * FROM tower(6);
CREATE TABLE high_tower AS SELECT * FROM tower(60);
CREATE TABLE small_coverage AS SELECT * FROM coverage(10000);
CREATE TABLE large_coverage AS SELECT * FROM coverage(100000);
VACUUM ANALYZE;

SELECT format('CALL load(%L, %L, %1$L)', source, topology) FROM generate_series(1, 3) round, (VALUES
    (1, 'low_tower', 'region'), (2, 'high_tower', 'region'), (3, 'small_coverage', 'region'), (4, 'large_coverage', 'region'),
    (5, 'town', 'city'), (6, 'towns', 'county')
) AS step (number, source, topology) ORDER BY round, number \gexec
SELECT eabnof.drop_topology('region') \gset ignored_
