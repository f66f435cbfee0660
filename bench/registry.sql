-- The whole town: buildings, 2D parcels, the streets between them as parcels, and a sloping tunnel under all of them.

INSERT INTO parcel
SELECT -path[1], 'street ' || path[1], NULL, NULL, geom
FROM (SELECT ST_Union(ST_MakeValid(geom)) AS land FROM parcel) l, ST_Dump(ST_Difference(ST_Buffer(ST_Buffer(land, 15, 'join=mitre'), -15, 'join=mitre'), land))
WHERE ST_Area(geom) > 100;
CREATE INDEX ON parcel USING gist (geom);
CREATE TABLE building (LIKE town INCLUDING ALL);
INSERT INTO building TABLE town;

-- A square tube of 1.1 km that runs north-east and falls by 10 m, through the middle of the buildings.
CREATE TABLE tunnel (LIKE town INCLUDING ALL);
INSERT INTO tunnel (id, unit, geom)
SELECT 1, 'tunnel', ST_Affine(ST_SetSRID(ST_3DMakeBox(ST_MakePoint(-560, -3, -3), ST_MakePoint(560, 3, 3))::geometry, 25830),
                              0.6, -0.8, 0, 0.8, 0.6, 0, -0.009, 0, 1, ST_X(middle), ST_Y(middle), -17)
FROM (SELECT ST_GeometricMedian(ST_Collect(ST_Centroid(geom))) AS middle FROM building) m;
CREATE TABLE kiosk AS SELECT 1 AS id, 'kiosk' AS unit, 0 AS bottom, 3 AS top, ST_Expand(ST_Force2D(ST_PointN(ST_ExteriorRing(ST_GeometryN(geom, 1)), 1)), 1) AS geom FROM tunnel;
VACUUM ANALYZE parcel, building;

DO $$
DECLARE
    outlines geometry[] := ARRAY(SELECT geom FROM parcel ORDER BY id < 0, abs(id)) || ARRAY(SELECT geom FROM building WHERE top > bottom ORDER BY id);
BEGIN
    CALL load_peer('peer_registry', outlines);
END
$$;
INSERT INTO sample SELECT 'peer_registry building', value FROM sample WHERE work = 'peer_registry edit' ORDER BY ctid DESC LIMIT 1000;
INSERT INTO sample VALUES ('peer_registry size', megabytes('peer_registry'));

CALL load('registry buildings', 'registry', 'building');
CALL measure('registry parcels', $$ SELECT eabnof.add_parcels('registry', 'parcel', unit => 'unit', on_problem => 'report') $$);
CALL measure('registry tunnel', $$ SELECT eabnof.add_solids('registry', 'tunnel', unit => 'unit', level => 'parcel', on_problem => 'report') $$);
CALL measure('registry kiosk', $$ SELECT eabnof.extrude('registry', 'kiosk', unit => 'unit', bottom => 'bottom', top => 'top', level => 'building', on_problem => 'report') $$);
INSERT INTO sample VALUES ('registry size', megabytes('registry'));
SELECT eabnof.track('registry', 'building', 'report'), eabnof.track('registry', 'parcel', 'report') \gset ignored_

CALL edit_each('registry raise', 'building WHERE top > bottom', 'UPDATE building SET top = top + 3');
CALL edit_each('registry notch', $$ parcel p WHERE id > 0 AND EXISTS (SELECT FROM parcel s WHERE s.id < 0 AND ST_DWithin(s.geom, p.geom, 0.01)) $$,
               'UPDATE parcel SET geom = ST_Difference(geom, ST_Expand(ST_GeometryN(ST_Points(geom), 1), 0.5))');
CALL edit_each('registry over', 'building b WHERE top > bottom AND ST_DWithin(geom, (SELECT ST_ConvexHull(ST_Force2D(ST_Points(geom))) FROM tunnel), 10)',
               'UPDATE building SET top = top + 3');
CALL retire('registry');
