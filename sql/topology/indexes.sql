-- Built after the first load, which is several times faster than filling them row by row. One to a line.

CREATE INDEX node_geom ON @topology@.node USING gist (geom);
CREATE INDEX footprint_edge_geom ON @topology@.footprint_edge USING gist (geom);
CREATE INDEX footprint_point_geom ON @topology@.footprint_point USING gist (geom);
CREATE INDEX edge_geom ON @topology@.edge USING gist (geom);
CREATE INDEX face_geom ON @topology@.face USING gist (geom);
CREATE INDEX volume_geom ON @topology@.volume USING gist (geom);
CREATE INDEX footprint_face_geom ON @topology@.footprint_face USING gist (geom);
CREATE INDEX unit_shape_geom ON @topology@.unit_shape USING gist (geom);
CREATE INDEX unit_shape_solid ON @topology@.unit_shape USING gist (solid);
CREATE INDEX unit_shape_outline ON @topology@.unit_shape USING gist (outline);
CREATE INDEX problem_geom ON @topology@.problem USING gist (geom);
CREATE INDEX input_footprint_geom ON @topology@.input_footprint USING gist (geom);

CREATE INDEX face_front_volume ON @topology@.face (front_volume) WHERE front_volume IS NOT NULL;
CREATE INDEX face_back_volume ON @topology@.face (back_volume) WHERE back_volume IS NOT NULL;
CREATE INDEX shell_volume_id ON @topology@.shell (volume_id);
CREATE INDEX unit_volume_unit_id ON @topology@.unit_volume (unit_id);
CREATE INDEX unit_volume_volume_id ON @topology@.unit_volume (volume_id);
CREATE INDEX unit_shape_unit_id ON @topology@.unit_shape (unit_id);
CREATE INDEX adjacency_unit_id ON @topology@.adjacency (unit_id);

CREATE INDEX input_footprint_unit ON @topology@.input_footprint (unit);
CREATE INDEX input_footprint_source_key ON @topology@.input_footprint (source_key);
CREATE INDEX input_rejected_source_key ON @topology@.input_rejected (source_key);
CREATE INDEX problem_unit ON @topology@.problem (unit) WHERE rejected_id IS NULL;
CREATE INDEX problem_rejected_id ON @topology@.problem (rejected_id) WHERE rejected_id IS NOT NULL;
