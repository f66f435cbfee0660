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

-- It needs fresh statistics, or it keeps plans that read whole tables. The time for those and for commits is left out.
CREATE PROCEDURE load_peer(peer text, footprints geometry[]) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM topology.CreateTopology(peer, ST_SRID(footprints[1]), 0.001);
    FOR i IN 1 .. cardinality(footprints) LOOP
        PERFORM add_to_peer(peer, footprints[i]);
        IF i % 250 = 0 THEN
            EXECUTE format('ANALYZE %1$I.node, %1$I.edge_data, %1$I.face', peer);
            COMMIT;
        END IF;
    END LOOP;
    INSERT INTO sample SELECT peer || ' load', sum(value) FROM sample WHERE work = peer || ' edit';
END
$$;

DO $$
DECLARE
    parts geometry[] := ARRAY(SELECT geom FROM town WHERE top > bottom ORDER BY id);
    -- It slows down as it grows, so to give it only the first rows is in its favour.
    first_of_lyon geometry[] := ARRAY(SELECT geom FROM lyon ORDER BY id LIMIT 5000);
BEGIN
    CALL load_peer('peer', parts);
    CALL load_peer('peer_lyon', first_of_lyon);
END
$$;
