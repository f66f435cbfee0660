-- Edits beside what is long, tall or dense, each against an edit of a house that stands alone.

CREATE TABLE lone (LIKE town INCLUDING ALL);
INSERT INTO lone SELECT i, i, 0, 3, ST_MakeEnvelope(30 * i, 0, 30 * i + 8, 9, 25830) FROM generate_series(1, 200) i;
CALL load('lone load', 'site', 'lone');
SELECT eabnof.track('site', 'lone') \gset ignored_
CALL edit_each('lone', 'lone', 'UPDATE lone SET top = top + 1');

-- A parcel with zigzag sides, and houses that reach a little way into it.
CREATE TABLE railway (LIKE town INCLUDING ALL);
CREATE TABLE lineside (LIKE town INCLUDING ALL);
CREATE PROCEDURE beside_a_railway(corners int) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM eabnof.drop_topology('site');
    TRUNCATE railway, lineside;
    INSERT INTO railway (id, unit, geom)
    SELECT 1, 'railway', ST_MakePolygon(ST_MakeLine(ST_Point(2 * along, 20 * side + 0.3 * (along % 2), 25830) ORDER BY i))
    FROM generate_series(0, corners) i, LATERAL (SELECT i % corners * 2 / corners AS side, least(i % corners, corners - 1 - i % corners) AS along) place;
    INSERT INTO lineside SELECT i, i, 0, 3, ST_MakeEnvelope(10 * i, -8, 10 * i + 7, 0.1, 25830) FROM generate_series(2, 31) i;
    CALL load('railway load', 'site', 'lineside');
    PERFORM eabnof.add_parcels('site', 'railway', unit => 'unit'), eabnof.track('site', 'lineside'), eabnof.track('site', 'railway');
    CALL edit_each('railway ' || corners, 'lineside', 'UPDATE lineside SET top = top + 1');
    CALL edit_each('railway corner ' || corners, 'lineside', $edit$
        UPDATE railway r SET geom = ST_MakePolygon(ST_SetPoint(ST_ExteriorRing(r.geom), 5 * h.id, ST_Point(10 * h.id, -0.2, 25830)))
        FROM lineside h WHERE h.id = $1 $edit$);
END
$$;
CALL beside_a_railway(400);
CALL beside_a_railway(40000);
CALL retire('site');

SELECT format($$ CALL load('flats load', 'site', 'flats', %s) $$, ST_SRID(geom)) FROM flats LIMIT 1 \gexec
SELECT eabnof.track('site', 'flats', 'report') \gset ignored_
CALL edit_each('room', 'flats', 'UPDATE flats SET top = top - 0.1');
CALL retire('site');

SELECT eabnof.create_topology('site', ST_SRID(geom)) FROM bodies LIMIT 1 \gset ignored_
SELECT eabnof.add_solids('site', 'bodies', unit => 'unit', on_problem => 'report') \gset ignored_
SELECT eabnof.track('site', 'bodies', 'report') \gset ignored_
CALL edit_each('body', 'bodies', 'UPDATE bodies SET geom = ST_Translate(geom, 0.1, 0.05)');
CALL retire('site');

-- 4,300 houses of six faces and a wall across.
CREATE TABLE loose (id serial PRIMARY KEY, is_wall boolean, geom geometry);
INSERT INTO loose (is_wall, geom)
SELECT is_wall, ST_SetSRID(ST_Translate(face, i % 70 * 20, i / 70 * 20), 25830)
FROM generate_series(0, 4299) i, (
    SELECT false, geom FROM ST_Dump(ST_3DMakeBox(ST_MakePoint(0, 0, 0), ST_MakePoint(8, 9, 3))::geometry)
    UNION ALL SELECT true, 'POLYGON Z ((4 0 0, 4 9 0, 4 9 3, 4 0 3, 4 0 0))') house (is_wall, face);
SELECT eabnof.create_topology('site', 25830) \gset ignored_
SELECT eabnof.add_faces('site', 'loose', on_problem => 'report') \gset ignored_
SELECT eabnof.track('site', 'loose', 'report') \gset ignored_
CALL edit_each('face', 'loose WHERE is_wall', 'UPDATE loose SET geom = ST_Translate(geom, 0.5, 0)');
CALL retire('site');
