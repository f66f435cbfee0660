-- The figures, each against its target if it has one.

CREATE FUNCTION registry_load() RETURNS float8
RETURN median('registry buildings') + median('registry parcels') + median('registry tunnel') + median('registry kiosk');
CREATE FUNCTION in_adds(seconds float8) RETURNS float8 RETURN seconds / median('peer_registry building');

CREATE VIEW figure (measure, value, at_least, at_most) AS VALUES
    ('the whole town in PostGIS Topology (s)', median('peer_registry load'), NULL::float8, NULL::float8),
    ('  to add a building there (ms)', 1000 * median('peer_registry building'), NULL, NULL),
    ('  its size (MB)', median('peer_registry size'), NULL, NULL),
    ('the whole town (s)', registry_load(), NULL, NULL),
    ('  times faster', median('peer_registry load') / registry_load(), 20, NULL),
    ('  size (MB)', median('registry size'), NULL, NULL),
    ('  times as large', median('registry size') / median('peer_registry size'), NULL, 3),
    ('  a source of one row, in adds', in_adds(median('registry kiosk')), NULL, 15),
    ('  raise a building, in adds', in_adds(median('registry raise')), NULL, 2),
    ('  notch a parcel on a street, in adds', in_adds(median('registry notch')), NULL, 2),
    ('  raise a building over the tunnel, in adds', in_adds(median('registry over')), NULL, 2),
    ('  the slowest of those, in adds', in_adds(greatest(most('registry raise'), most('registry notch'), most('registry over'))), NULL, 10),
    ('raise a lone house (ms)', 1000 * median('lone'), NULL, NULL),
    ('  lower a room of the flats, times as long', median('room') / median('lone'), NULL, 3),
    ('  move a body, times as long', median('body') / median('lone'), NULL, 3),
    ('  move one of 30,100 loose faces, times as long', median('face') / median('lone'), NULL, 3),
    ('raise a house beside a railway of 400 corners (ms)', 1000 * median('railway 400'), NULL, NULL),
    ('  of 40,000, times as long', median('railway 40000') / median('railway 400'), NULL, 2),
    ('  its WAL (kB)', median('railway 40000 wal') / 1000, NULL, 200),
    ('move a corner of the railway of 400 (ms)', 1000 * median('railway corner 400'), NULL, NULL),
    ('  of 40,000 (ms)', 1000 * median('railway corner 40000'), NULL, NULL),
    ('extrude, the town (s)', median('load'), NULL, NULL),
    ('  peak memory (MB)', median('load memory'), NULL, 500),
    ('ST_Extrude into an indexed table (s)', median('prisms'), NULL, NULL),
    ('  extrude, times as long', median('load') / median('prisms'), NULL, 0.5),
    ('  without create_topology', median('load alone') / median('prisms'), NULL, NULL),
    ('copying and indexing the finished rows (s)', median('copy of city'), NULL, NULL),
    ('  extrude, times as long', median('load') / median('copy of city'), NULL, 2),
    ('TopoGeo_AddPolygon, the town in 2D (s)', median('peer load'), NULL, NULL),
    ('  rows that it failed on', (SELECT count(*) FROM sample WHERE work = 'peer failure'), NULL, NULL),
    ('  extrude, times faster', median('peer load') / median('load'), 8, NULL),
    ('TopoGeo_AddPolygon, the first 5,000 rows of Lyon (s)', median('peer_lyon load'), NULL, NULL),
    ('extrude, all of Lyon (s)', median('lyon'), NULL, NULL),
    ('  times faster a row', median('peer_lyon load') / 5000 / median('lyon') * (SELECT count(*) FROM lyon), 20, NULL),
    ('  times as long as copying and indexing its finished rows', median('lyon') / median('copy of region'), NULL, NULL),
    ('pairs of parts that touch', median('pairs'), NULL, NULL),
    ('ST_3DIntersection, a pair (s)', mean('peer wall'), NULL, NULL),
    ('  pairs in 100 that it failed on', (SELECT count(*) FROM sample WHERE work = 'peer wall failure'), NULL, NULL),
    ('a load and all shared walls (s)', median('walls load') + median('walls query'), NULL, NULL),
    ('  times faster', mean('peer wall') * median('pairs') / (median('walls load') + median('walls query')), 500, NULL),
    ('ten towns, times one', median('towns') / median('town'), NULL, 12),
    ('10,000 parcels that hang together (s)', median('small_coverage'), NULL, NULL),
    ('  100,000, times as long', median('large_coverage') / median('small_coverage'), NULL, 12),
    ('a tower of 6 storeys (s)', median('low_tower'), NULL, NULL),
    ('  60 storeys, times as long', median('high_tower') / median('low_tower'), NULL, 30),
    ('  without create_topology', median('high_tower alone') / median('low_tower alone'), NULL, NULL),
    ('1,000,000 footprints (s)', median('million'), NULL, NULL),
    ('  peak memory (MB)', median('million memory'), NULL, 1000),
    ('the latest answer to 20 cancels (s)', most('cancel'), NULL, 1),
    ('TopoGeo_AddPolygon, one row (ms)', 1000 * median('peer edit'), NULL, NULL),
    ('an edit of one row (ms)', 1000 * median('edit town'), NULL, NULL),
    ('  times TopoGeo_AddPolygon', median('edit town') / median('peer edit'), NULL, 2),
    ('  the slowest (ms)', 1000 * most('edit town'), NULL, NULL),
    ('  in ten such towns, times as long', median('edit towns') / median('edit town'), NULL, 1.5),
    ('an edit of every top, times a load', median('raise all') / median('raise all load'), NULL, 2),
    ('an edit of every footprint, times a load', median('move all') / median('move all load'), NULL, 2),
    ('an edit of no mapped column, times untracked', median('note tracked') / median('note untracked'), NULL, NULL),
    ('locate (ms)', 1000 * median('locate city'), NULL, NULL),
    ('  in ten such towns, times as long', median('locate county') / median('locate city'), NULL, 1.5),
    ('the neighbours of a unit (ms)', 1000 * median('neighbours city'), NULL, NULL),
    ('  in ten such towns, times as long', median('neighbours county') / median('neighbours city'), NULL, 1.5),
    ('  whole tables that either read', median('table scans'), NULL, 0),
    ('CellComplex.ByFaces, 3,300 faces (s)', median('peer solids'), NULL, NULL),
    ('  cells that it made', median('peer solids count'), 1000, 1000),
    ('build_solids, the same faces (ms)', 1000 * median('solids 10'), NULL, NULL),
    ('  times faster', median('peer solids') / median('solids 10'), 100, NULL),
    ('  33,396 faces, times as long', median('solids 22') / median('solids 10'), NULL, 15),
    ('ST_DelaunayTriangles, 100,000 points, stored (s)', median('peer tin'), NULL, NULL),
    ('create_surface, the same points (s)', median('tin'), NULL, NULL),
    ('  times as long', median('tin') / median('peer tin'), NULL, 2),
    ('surface_add_point, among 10,000 (ms)', 1000 * median('point narrow'), NULL, NULL),
    ('  among 100,000, times as long', median('point wide_1') / median('point narrow'), NULL, 1.5);

CREATE VIEW verdict AS SELECT *, value IS NULL OR (value < at_least OR value > at_most) IS TRUE AS is_missed FROM figure;

\pset footer off
SELECT measure, round(value::numeric, 2) AS value, concat('>= ' || at_least, '<= ' || at_most, CASE WHEN is_missed THEN ', missed' END) AS target FROM verdict;

DO $$
BEGIN
    IF EXISTS (SELECT FROM verdict WHERE is_missed) THEN
        RAISE 'a target was missed';
    END IF;
END
$$;
