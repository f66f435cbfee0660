-- Half a million parcels that all hang together, and as many footprints of houses.

CREATE TABLE million AS SELECT * FROM coverage(500000) UNION ALL SELECT * FROM houses(250000);
VACUUM ANALYZE million;
\connect
CALL load('million', 'region', 'million');
INSERT INTO sample VALUES ('million memory', peak_memory());
SELECT eabnof.drop_topology('region') \gset ignored_
DROP TABLE million;
