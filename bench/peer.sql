-- PostGIS Topology builds the 2D topology alone. A row that it fails on is passed over.

VACUUM ANALYZE town;
SELECT topology.CreateTopology('peer', 25830, 0.001) \gset ignored_

CREATE FUNCTION add_to_peer(geom geometry) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
BEGIN
    PERFORM topology.TopoGeo_AddPolygon('peer', part.geom, 0.001) FROM ST_Dump(geom) part;
    INSERT INTO sample VALUES ('peer edit', since(started));
EXCEPTION WHEN internal_error OR raise_exception THEN
    INSERT INTO sample VALUES ('peer failure', 1);
END
$$;

CALL measure('peer load', 'SELECT add_to_peer(geom) FROM (SELECT geom FROM town WHERE top > bottom ORDER BY id) good');
