-- Made-up rows.

-- Terraces of ten houses, each with a low wing at its back, in streets that run askew.
CREATE FUNCTION houses(count int) RETURNS SETOF town
BEGIN ATOMIC
    SELECT 2 * i + part, 'house ' || i, 0, CASE part WHEN 0 THEN 6 + i % 3 * 3 ELSE 3 END,
           ST_Translate(ST_Rotate(CASE part WHEN 0 THEN ST_MakeEnvelope(x, y, x + 6, y + 9, 25830)
                                            ELSE ST_MakeEnvelope(x, y + 9, x + 3 + i % 4, y + 13, 25830) END, 0.3), 350000, 4430000)
    FROM generate_series(0, count - 1) i, generate_series(0, 1) part,
         LATERAL (SELECT i % 200 * 6 + i % 200 / 10 * 15 AS x, i / 200 * 40 AS y) corner;
END;

-- From 0 to 1, and the same on each run.
CREATE FUNCTION chance(seed text) RETURNS float8 IMMUTABLE RETURN (hashtext(seed) + 2 ^ 31) / 2 ^ 32;

CREATE FUNCTION stone(i int, j int) RETURNS geometry IMMUTABLE
RETURN ST_Point(300000 + 20 * i + 8 * chance(i || 'x' || j), 4400000 + 20 * j + 8 * chance(i || 'y' || j), 25830);

-- Four-sided parcels of three heights that all hang together, with no gap.
CREATE FUNCTION coverage(count int) RETURNS SETOF town
BEGIN ATOMIC
    SELECT -n - 1, 'parcel ' || n, 0, 3 + n % 7 % 3 * 3,
           ST_MakePolygon(ST_MakeLine(ARRAY[stone(i, j), stone(i + 1, j), stone(i + 1, j + 1), stone(i, j + 1), stone(i, j)]))
    FROM generate_series(0, count - 1) n, CAST (ceil(sqrt(count)) AS int) side, LATERAL (SELECT n % side AS i, n / side AS j) place;
END;

-- Twelve flats to a storey, in a shell of 40 by 24. No two storeys have a wall between flats in one place.
CREATE FUNCTION tower(storeys int) RETURNS SETOF town
BEGIN ATOMIC
    SELECT s * 12 + f, s || '.' || f, 3 * s, 3 * s + 3,
           ST_MakeEnvelope(x[1], CASE WHEN f < 6 THEN 0 ELSE y END, x[2], CASE WHEN f < 6 THEN y ELSE 24 END, 25830)
    FROM generate_series(0, storeys - 1) s, generate_series(0, 11) f,
         LATERAL (SELECT 10 + s * 37 % 100 * 0.04 AS y,
                         ARRAY(SELECT CASE w WHEN 0 THEN 0 WHEN 6 THEN 40 ELSE w * 6.5 - 1.5 + (s * 61 + w * 17 + f / 6 * 29) % 100 * 0.04 END
                               FROM generate_series(f % 6, f % 6 + 1) w) AS x) walls;
END;
