-- The surveying package of LADM, as views of the complex. A height of 1.1e8 stands for infinity.
-- unit_ids is text, which every GIS client reads; it casts to bigint[].

CREATE VIEW @topology@.boundary_face AS
WITH side AS NOT MATERIALIZED (
    SELECT v.volume_id, u.id AS unit_id, u.level FROM @topology@.unit_volume v JOIN @topology@.unit u ON u.id = v.unit_id
)
-- The ids of a worker of a Citus cluster begin at its number times 2^48, and would overflow the plain key.
SELECT CASE WHEN b.face_id >> 48 = 0 THEN b.face_id * 1000000 + l.id
            ELSE -((b.face_id >> 48 << 48) + (b.face_id & 68719476735) * 4096 + l.id) END AS id, b.*
FROM (
    SELECT f.id AS face_id, plus.level, plus.unit_id AS plus_unit_id, minus.unit_id AS minus_unit_id, f.area, f.geom
    FROM @topology@.face f JOIN side plus ON plus.volume_id = f.front_volume
    LEFT JOIN side minus ON minus.volume_id = f.back_volume AND minus.level = plus.level
    WHERE minus.unit_id IS DISTINCT FROM plus.unit_id
    UNION ALL
    SELECT f.id, minus.level, NULL::bigint, minus.unit_id, f.area, f.geom
    FROM @topology@.face f JOIN side minus ON minus.volume_id = f.back_volume
    WHERE NOT EXISTS (SELECT FROM side plus WHERE plus.volume_id = f.front_volume AND plus.level = minus.level)
) b JOIN @topology@.level l ON l.name = b.level
WHERE b.area IS NOT NULL OR ST_ZMin(b.geom::box3d) < ST_ZMax(b.geom::box3d);
COMMENT ON VIEW @topology@.boundary_face IS 'Each face, once for each level in which it bounds a unit. The plus unit is in front of it, and the minus unit behind.';

CREATE VIEW @topology@.boundary_line AS
SELECT e.id, e.start_node, e.end_node, e.is_unbounded,
       ARRAY(SELECT DISTINCT v.unit_id
             FROM @topology@.face f JOIN @topology@.unit_volume v ON v.volume_id IN (f.front_volume, f.back_volume)
             WHERE f.geom && e.geom AND (f.edges && ARRAY[e.id, -e.id] OR e.id = ANY (f.inner_edges))
             GROUP BY f.id, v.unit_id HAVING count(*) = 1 ORDER BY 1)::text AS unit_ids,
       e.geom
FROM (
    SELECT id, start_node, end_node, false AS is_unbounded, geom FROM @topology@.edge
    WHERE ST_ZMin(geom::box3d) < 1.1e8::float8 AND ST_ZMax(geom::box3d) > -1.1e8::float8
    UNION ALL
    SELECT id, start_node, end_node, true, ST_Force3DZ(ST_Force2D(geom), 0::float8)::geometry(LineStringZ, @srid@) FROM @topology@.edge
    WHERE ST_ZMin(geom::box3d) = 1.1e8::float8
) e;
COMMENT ON VIEW @topology@.boundary_line IS 'Each edge with the units that it bounds. One that is_unbounded is a side of a 2D parcel, drawn at height 0.';

CREATE VIEW @topology@.boundary_point AS
SELECT n.id, n.is_unbounded,
       ARRAY(SELECT DISTINCT v.unit_id
             FROM @topology@.edge e
             JOIN @topology@.face f ON f.geom && n.geom AND (f.edges && ARRAY[e.id, -e.id] OR e.id = ANY (f.inner_edges))
             JOIN @topology@.unit_volume v ON v.volume_id IN (f.front_volume, f.back_volume)
             WHERE e.geom && n.geom AND n.id IN (e.start_node, e.end_node)
             GROUP BY e.id, f.id, v.unit_id HAVING count(*) = 1 ORDER BY 1)::text AS unit_ids,
       n.geom
FROM (
    SELECT id, false AS is_unbounded, geom FROM @topology@.node WHERE abs(ST_Z(geom)) < 1.1e8::float8
    UNION ALL
    SELECT id, true, ST_Force3DZ(ST_Force2D(geom), 0::float8)::geometry(PointZ, @srid@) FROM @topology@.node
    WHERE ST_Z(geom) = 1.1e8::float8
) n;
COMMENT ON VIEW @topology@.boundary_point IS 'Each node with the units that it bounds. One that is_unbounded is a corner of a 2D parcel, drawn at height 0.';
