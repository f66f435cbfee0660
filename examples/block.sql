-- A made-up block in Dutch grid coordinates: a basement, three shops and a stairwell around a
-- courtyard, and flats above. A unit of several rows is their union.

CREATE TABLE block (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text,
    z0 float8,
    z1 float8,
    geom geometry(Polygon, 28992)
);

INSERT INTO block (name, z0, z1, geom)
SELECT name, z0, z1, ST_SetSRID(ST_Translate(('POLYGON(' || rings || ')')::geometry, 155000, 463000), 28992)
FROM (VALUES
    -- The basement runs under the courtyard, and has a hole for the roots of its tree.
    ('basement',  -3,  0, '(0 0, 24 0, 24 20, 0 20, 0 0), (11 9, 11 11, 13 11, 13 9, 11 9)'),
    ('bakery',     0,  4, '(0 0, 10 0, 10 6, 6 6, 6 14, 0 14, 0 0)'),
    ('bookshop',   0,  4, '(14 0, 24 0, 24 14, 18 14, 18 6, 14 6, 14 0)'),
    -- Surveyed 0.4 mm clear of its neighbours. The gap closes.
    ('workshop',   0,  4, '(0 14.0004, 24 14.0004, 24 20, 0 20, 0 14.0004)'),
    ('stairwell',  0, 10, '(10 0, 14 0, 14 6, 10 6, 10 0)'),
    ('flat 1A',    4,  7, '(0 0, 10 0, 10 6, 6 6, 6 14, 12 14, 12 20, 0 20, 0 0)'),
    ('flat 1B',    4,  7, '(14 0, 24 0, 24 20, 12 20, 12 14, 18 14, 18 6, 14 6, 14 0)'),
    -- Its bay window hangs over the street.
    ('flat 1B',    4,  7, '(17 -1.5, 21 -1.5, 21 0, 17 0, 17 -1.5)'),
    ('flat 2A',    7, 10, '(0 0, 10 0, 10 6, 6 6, 6 14, 0 14, 0 0)'),
    ('flat 2B',    7, 10, '(14 0, 24 0, 24 14, 18 14, 18 6, 14 6, 14 0)'),
    -- A flat on two storeys, the upper one set back.
    ('flat 2C',    7, 10, '(0 14, 24 14, 24 20, 0 20, 0 14)'),
    ('flat 2C',   10, 13, '(6 14, 18 14, 18 20, 6 20, 6 14)')
) AS parts (name, z0, z1, rings);

SELECT eabnof.create_topology('city', 28992) \gset ignored_
SELECT * FROM eabnof.extrude('city', 'block', unit => 'name', bottom => 'z0', top => 'z1');
SELECT eabnof.track('city', 'block') \gset ignored_
