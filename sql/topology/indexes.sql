-- Built after the first load, which is several times faster than filling them row by row. One to a line.

CREATE INDEX node_geom ON @topology@.node USING gist (geom);
CREATE INDEX edge_geom ON @topology@.edge USING gist (geom);
CREATE INDEX face_geom ON @topology@._face USING gist ((@topology@._geom('face', id, shape, cell_bits)::geometry(PolygonZ, @srid@)));
CREATE INDEX volume_geom ON @topology@._volume USING gist ((@topology@._geom('volume', id, shape, cell_bits)::geometry(MultiPolygonZ, @srid@)));
CREATE INDEX footprint_point_geom ON @topology@._footprint_point USING gist (geom);
CREATE INDEX footprint_edge_geom ON @topology@._footprint_edge USING gist (geom);
CREATE INDEX footprint_face_geom ON @topology@._footprint_face USING gist ((@topology@._geom('footprint', id, shape, cell_bits)::geometry(Polygon, @srid@)));
CREATE INDEX unit_shape_geom ON @topology@._unit_shape USING gist ((@topology@._geom('skin', unit_id, shape, cell_bits)::geometry(MultiPolygonZ, @srid@)));
CREATE INDEX unit_shape_solid ON @topology@._unit_shape USING gist ((@topology@._solid(@topology@._geom('skin', unit_id, shape, cell_bits))::geometry(PolyhedralSurfaceZ, @srid@)));
CREATE INDEX unit_shape_outline ON @topology@._unit_shape USING gist ((@topology@._geom('outline', unit_id, outline, outline_cell_bits)::geometry(MultiPolygon, @srid@)));
CREATE INDEX problem_geom ON @topology@._problem USING gist (geom);
CREATE INDEX input_footprint_geom ON @topology@.input_footprint USING gist (geom);
CREATE INDEX input_face_geom ON @topology@.input_face USING gist (geom);
CREATE INDEX input_label_geom ON @topology@.input_label USING gist (geom);
CREATE INDEX input_rejected_geom ON @topology@.input_rejected USING gist (geom);

-- For boundary_point and boundary_line, which draw the corners and sides of 2D parcels at height 0.
CREATE INDEX node_unbounded ON @topology@.node USING gist ((ST_Force3DZ(ST_Force2D(geom), 0::float8)::geometry(PointZ, @srid@))) WHERE ST_Z(geom) = 1.1e8::float8;
CREATE INDEX edge_unbounded ON @topology@.edge USING gist ((ST_Force3DZ(ST_Force2D(geom), 0::float8)::geometry(LineStringZ, @srid@))) WHERE ST_ZMin(geom::box3d) = 1.1e8::float8;

CREATE INDEX face_front_volume ON @topology@._face (front_volume) WHERE front_volume IS NOT NULL;
CREATE INDEX face_back_volume ON @topology@._face (back_volume) WHERE back_volume IS NOT NULL;
CREATE INDEX shell_volume_id ON @topology@._shell (volume_id);
CREATE INDEX unit_volume_unit_id ON @topology@.unit_volume (unit_id);
CREATE INDEX unit_volume_volume_id ON @topology@.unit_volume (volume_id);
CREATE INDEX unit_shape_unit_id ON @topology@._unit_shape (unit_id);
CREATE INDEX adjacency_unit_id ON @topology@.adjacency (unit_id);

CREATE INDEX input_footprint_unit ON @topology@.input_footprint (unit);
CREATE INDEX input_footprint_source_key ON @topology@.input_footprint (source_key);
CREATE INDEX input_rejected_source_key ON @topology@.input_rejected (source_key);
CREATE INDEX input_face_unit ON @topology@.input_face (unit) WHERE unit IS NOT NULL;
CREATE INDEX input_rejected_unit ON @topology@.input_rejected (unit) WHERE unit IS NOT NULL;
CREATE INDEX input_body_stem ON @topology@.input_body (split_part(unit, ' (', 1)) WHERE left(unit, 8) = 'cell at ';
CREATE INDEX input_label_stem ON @topology@.input_label (split_part(unit, ' (', 1)) WHERE left(unit, 8) = 'cell at ';
CREATE INDEX problem_unit ON @topology@._problem (unit) WHERE rejected_id IS NULL;
CREATE INDEX problem_rejected_id ON @topology@._problem (rejected_id) WHERE rejected_id IS NOT NULL;
