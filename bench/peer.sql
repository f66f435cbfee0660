-- PostGIS Topology builds the 2D topology alone. A row that it fails on is passed over.

VACUUM ANALYZE town, lyon;

CREATE FUNCTION add_to_peer(peer text, geom geometry) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
BEGIN
    PERFORM topology.TopoGeo_AddPolygon(peer, part.geom, 0.001) FROM ST_Dump(geom) part;
    INSERT INTO sample VALUES (peer || ' edit', since(started));
EXCEPTION WHEN internal_error OR raise_exception THEN
    INSERT INTO sample VALUES (peer || ' failure', 1);
END
$$;

SELECT topology.CreateTopology('peer', 25830, 0.001) \gset ignored_
CALL measure('peer load', $$ SELECT add_to_peer('peer', geom) FROM (SELECT geom FROM town WHERE top > bottom ORDER BY id) good $$);

-- It slows down as it grows, so to give it only the first rows is in its favour.
SELECT ST_SRID(geom) AS srid, topology.CreateTopology('peer_lyon', ST_SRID(geom), 0.001) AS ignored FROM lyon LIMIT 1 \gset
CALL measure('peer lyon', $$ SELECT add_to_peer('peer_lyon', geom) FROM (SELECT geom FROM lyon ORDER BY id LIMIT 5000) first $$);
CHECKPOINT;
SELECT format($$ CALL load('lyon', 'region', 'lyon', %s) $$, :srid) FROM generate_series(1, 3) \gexec
