-- What a reader gets in the place of each relation of format 4 that an older format lacks.
-- Each has the format that brought the relation, its name, and a query. Those of stored shapes also have geom, for its index.

2 source_kind
SELECT 0::bigint AS id, '' AS kind, 0::bigint AS faces_id WHERE false;

2 input_body
SELECT id, source_id, source_key, level, unit, geom FROM @topology@.input_footprint WHERE false;

3 level
SELECT level AS name, NULL::text AS within, NULL::text AS kind FROM @topology@.source GROUP BY level;

3 input_amendment
SELECT 0::bigint AS part_id, 0::bigint AS origin_id WHERE false;

3 drawn_part
SELECT '' AS level WHERE false;

3 surface
SELECT WHERE false;

3 unit_version
SELECT WHERE false;

3 spatial_unit
SELECT id, level, name, NULL::text AS kind, NULL::text AS surface_relation, NULL::text AS address, NULL::text AS external_id,
       NULL::float8 AS official_area, NULL::float8 AS official_volume, NULL::bigint AS parent_id
FROM @topology@.unit;

4 _seal
SELECT 0::bigint AS id, true AS is_of_unit, '' AS opening, '' AS closing WHERE false;

4 _version_digest
SELECT 0::bigint AS id, true AS is_of_unit, '' AS opening, '' AS closing WHERE false;

4 _face
SELECT id, front_volume, back_volume, edges, nullif(ring_sizes, ARRAY[cardinality(edges)]) AS ring_sizes, nullif(inner_edges, '{}') AS inner_edges, area,
       (SELECT s.id FROM @topology@.shell s WHERE s.volume_id = f.front_volume AND CASE WHEN s.number = 0 THEN true ELSE -f.id = ANY (s.faces) END
        ORDER BY s.number DESC LIMIT 1) AS front_shell,
       (SELECT s.id FROM @topology@.shell s WHERE s.volume_id = f.back_volume AND CASE WHEN s.number = 0 THEN true ELSE f.id = ANY (s.faces) END
        ORDER BY s.number DESC LIMIT 1) AS back_shell,
       NULL::smallint AS cell_bits, @postgis@.ST_AsTWKB(geom, 4, 4) AS shape, geom
FROM @topology@.face f;

4 _volume
SELECT id, unit_ids, first_node, volume, NULL::smallint AS cell_bits, @postgis@.ST_AsTWKB(geom, 4, 4) AS shape, geom FROM @topology@.volume;

4 _shell
SELECT id, volume_id, CASE WHEN number > 0 THEN (SELECT @start@ FROM @topology@.face f WHERE f.id = abs(s.faces[1])) END AS start
FROM @topology@.shell s;

4 _footprint_face
SELECT id, NULL::smallint AS cell_bits, @stack@ AS stack, @postgis@.ST_AsTWKB(geom, 4) AS shape, geom FROM @topology@.footprint_face;

4 _footprint_edge
SELECT id, @stack@ AS stack, geom FROM @topology@.footprint_edge;

4 _footprint_point
SELECT id, @stack@ AS stack, geom FROM @topology@.footprint_point;

4 _ground_survey
SELECT true AS only_row WHERE false;

4 _snapped_heights
SELECT 0::bigint AS id, 0::bigint AS part_id, NULL::bigint[] AS heights WHERE false;

4 _unit_shape
SELECT id, unit_id, z_min, z_max, volume, area, NULL::smallint AS cell_bits, NULL::smallint AS outline_cell_bits, NULL::boolean AS is_shadow,
       @postgis@.ST_AsTWKB(geom, 4, 4) AS shape, @postgis@.ST_AsTWKB(outline, 4) AS outline
FROM @topology@.unit_shape;

4 _problem
SELECT id, kind, source, source_key, level, unit, other_unit, other_source, other_source_key, volume, message, geom, rejected_id,
       NULL::bigint AS source_id, NULL::bigint AS other_source_id, NULL::float8 AS area, NULL::text AS parent, NULL::text AS parent_level, NULL::text AS cause
FROM @topology@.problem;
