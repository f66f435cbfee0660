-- What the demo prints about the topology city.

-- Autovacuum has not come by yet, and without statistics the joins below take minutes on a town.
ANALYZE;

\pset footer off
\pset title 'Units (the 20 largest)'
SELECT name, z_min, z_max, round(volume::numeric, 1) AS volume
FROM city.unit_3d ORDER BY unit_3d.volume DESC, name LIMIT 20;

\pset title 'Shared walls and floors (the 30 largest)'
WITH shared AS (
    SELECT least(a.name, b.name) AS unit, greatest(a.name, b.name) AS neighbour, f.area,
           ST_ZMin(f.geom) < ST_ZMax(f.geom) AS is_wall
    FROM city.face_3d f
    JOIN city.unit_volume front ON front.volume_id = f.front_volume JOIN city.unit a ON a.id = front.unit_id
    JOIN city.unit_volume back ON back.volume_id = f.back_volume JOIN city.unit b ON b.id = back.unit_id
    WHERE a.level = b.level AND a.id <> b.id
)
SELECT unit, neighbour,
       round((sum(area) FILTER (WHERE is_wall))::numeric, 1) AS wall_area,
       round((sum(area) FILTER (WHERE NOT is_wall))::numeric, 1) AS floor_area
FROM shared GROUP BY unit, neighbour ORDER BY sum(area) DESC, unit, neighbour LIMIT 30;

\pset title 'In all'
SELECT count(*) AS units, round(sum(volume)::numeric, 1) AS volume,
       (SELECT count(*) / 2 FROM city.adjacency WHERE dimension = 2) AS pairs_of_neighbours,
       (SELECT round(sum(area)::numeric / 2, 1) FROM city.adjacency) AS shared_area
FROM city.unit_3d;

SELECT count(*) > 0 AS has_problems FROM city.problem \gset
\if :has_problems
    \pset title 'Problems (all are in city.problem)'
    SELECT kind, count(*), (array_agg(message ORDER BY volume DESC, id))[1] AS example
    FROM city.problem GROUP BY kind ORDER BY kind;
\endif
