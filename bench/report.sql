-- The figures, each against its target if it has one.

CREATE VIEW figure (measure, value, at_least, at_most) AS VALUES
    ('TopoGeo_AddPolygon, the town in 2D (s)', median('peer load'), NULL::float8, NULL::float8),
    ('  rows that it failed on', (SELECT count(*) FROM sample WHERE work = 'peer failure'), NULL, NULL),
    ('extrude, the town (s)', median('load'), NULL, NULL),
    ('  times faster', median('peer load') / median('load'), 8, NULL),
    ('  peak memory (MB)', median('load memory'), NULL, 500),
    ('extrude, 100,000 made-up footprints (s)', median('large load'), NULL, NULL),
    ('  peak memory (MB)', median('large load memory'), NULL, 500);

\pset footer off
SELECT measure, round(value::numeric, 2) AS value, concat('>= ' || at_least, '<= ' || at_most) AS target FROM figure;

DO $$
BEGIN
    IF EXISTS (SELECT FROM figure WHERE value IS NULL OR value < at_least OR value > at_most) THEN
        RAISE 'a target was missed';
    END IF;
END
$$;
