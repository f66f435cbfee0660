-- Input that is past a limit. Large values are not worth compressing.
CREATE UNLOGGED TABLE large (id int PRIMARY KEY DEFAULT 7, geom geometry);
ALTER TABLE large ALTER geom SET STORAGE EXTERNAL;
CREATE FUNCTION large() RETURNS geometry STABLE RETURN (SELECT geom FROM large);

-- A square whose ring has so many points, which is one more than a multiple of 4.
CREATE FUNCTION dense(points int) RETURNS geometry
RETURN ST_Segmentize(ST_MakeEnvelope(0, 0, (points - 1) / 4, (points - 1) / 4), 1);

-- One triangle, so many times over.
CREATE FUNCTION triangles(count int) RETURNS geometry
RETURN decode('00000003ee' || lpad(to_hex(count), 8, '0')
    || repeat(encode(ST_AsBinary('POLYGON Z ((0 0 0, 1 0 0, 0 1 0, 0 0 0))'::geometry, 'XDR'), 'hex'), count), 'hex')::geometry;

CREATE FUNCTION discs(count int, radius float8) RETURNS geometry
RETURN (SELECT ST_Collect(format('CURVEPOLYGON Z (CIRCULARSTRING Z (-%1$s 0 1, %1$s 0 1, -%1$s 0 1))', radius)::geometry)
        FROM generate_series(1, count));

-- A closed line that runs to and fro so many times each way, and so crosses itself the square of that.
CREATE FUNCTION scribble(count int) RETURNS geometry
RETURN (SELECT ST_AddPoint(line, ST_StartPoint(line)) FROM (
    SELECT ST_MakeLine(CASE way WHEN 1 THEN point ELSE ST_FlipCoordinates(point) END ORDER BY way, i)
    FROM generate_series(1, 2) way, generate_series(0, count) i, ST_Point(i + 1, i % 2 * (count + 2)) point) l (line));

-- So many bars each way, which cross in four times the square of that.
CREATE FUNCTION lattice(count int) RETURNS geometry
RETURN (SELECT ST_ForceCollection(ST_Collect(bar)) FROM generate_series(1, count) i,
        unnest(ARRAY[ST_MakeEnvelope(i, 0, i + 0.5, count + 1), ST_MakeEnvelope(0, i, count + 1, i + 0.5)]) bar);

CREATE TABLE ground AS SELECT ST_MakePoint(x, y, 0) AS geom FROM unnest('{-9000, 9000}'::int[]) x, unnest('{-9000, 9000}'::int[]) y;
