-- Gives the tables of format 3, which have their new names by now, the columns of format 4. Every shape is left inline.
--
-- Each table is rewritten once, in place. So it has no dead rows, no trigger fires, and it keeps its sequence,
-- its foreign keys and the columns that its owner added. USING sees a row as it was, with the columns that are dropped.

CREATE FUNCTION @topology@._shell_of(volume bigint, face bigint) RETURNS bigint LANGUAGE sql STABLE STRICT
RETURN (SELECT id FROM @topology@._shell s WHERE s.volume_id = _shell_of.volume AND CASE WHEN s.number = 0 THEN true ELSE _shell_of.face = ANY (s.faces) END
        ORDER BY s.number DESC LIMIT 1);

ALTER TABLE @topology@._face
    ADD front_shell bigint, ADD back_shell bigint, ADD cell_bits smallint, ADD shape bytea,
    ALTER edges DROP NOT NULL, ALTER ring_sizes DROP NOT NULL, ALTER inner_edges DROP NOT NULL;
ALTER TABLE @topology@._face
    ALTER front_shell TYPE bigint USING @topology@._shell_of(front_volume, -id),
    ALTER back_shell TYPE bigint USING @topology@._shell_of(back_volume, id),
    ALTER ring_sizes TYPE int[] USING nullif(ring_sizes, ARRAY[cardinality(edges)]),
    ALTER inner_edges TYPE bigint[] USING nullif(inner_edges, '{}'),
    ALTER shape TYPE bytea USING @postgis@.ST_AsTWKB(geom, 4, 4),
    ALTER shape SET NOT NULL, DROP geom;
DROP FUNCTION @topology@._shell_of;

CREATE FUNCTION @topology@._start_of(face bigint) RETURNS bigint[] LANGUAGE sql STABLE STRICT
RETURN (SELECT @start@ FROM (SELECT @postgis@.ST_GeomFromTWKB(shape) AS geom FROM @topology@._face WHERE id = abs(_start_of.face)) f);

ALTER TABLE @topology@._shell ADD start bigint[];
ALTER TABLE @topology@._shell
    ALTER start TYPE bigint[] USING CASE WHEN number > 0 THEN @topology@._start_of(faces[1]) END,
    DROP number, DROP faces;
DROP FUNCTION @topology@._start_of;

ALTER TABLE @topology@._volume ADD cell_bits smallint, ADD shape bytea;
ALTER TABLE @topology@._volume ALTER shape TYPE bytea USING @postgis@.ST_AsTWKB(geom, 4, 4), ALTER shape SET NOT NULL, DROP geom;

CREATE FUNCTION @topology@._stack_of(intervals jsonb) RETURNS text LANGUAGE sql STABLE STRICT RETURN @stack@;

ALTER TABLE @topology@._footprint_face ADD cell_bits smallint, ADD stack text, ADD shape bytea, RESET (fillfactor);
ALTER TABLE @topology@._footprint_face
    ALTER stack TYPE text USING @topology@._stack_of(intervals),
    ALTER shape TYPE bytea USING @postgis@.ST_AsTWKB(geom, 4),
    ALTER stack SET NOT NULL, ALTER shape SET NOT NULL, DROP intervals, DROP geom;

ALTER TABLE @topology@._footprint_edge RESET (fillfactor);
ALTER TABLE @topology@._footprint_edge ALTER intervals TYPE text USING @topology@._stack_of(intervals);
ALTER TABLE @topology@._footprint_edge RENAME intervals TO stack;

ALTER TABLE @topology@._footprint_point RESET (fillfactor);
ALTER TABLE @topology@._footprint_point ALTER intervals TYPE text USING @topology@._stack_of(intervals);
ALTER TABLE @topology@._footprint_point RENAME intervals TO stack;
DROP FUNCTION @topology@._stack_of;

ALTER TABLE @topology@._unit_shape RENAME outline TO _outline;
ALTER TABLE @topology@._unit_shape
    ADD cell_bits smallint, ADD outline_cell_bits smallint, ADD is_shadow boolean, ADD shape bytea, ADD outline bytea;
ALTER TABLE @topology@._unit_shape
    ALTER is_shadow TYPE boolean USING false,
    ALTER shape TYPE bytea USING @postgis@.ST_AsTWKB(geom, 4, 4),
    ALTER outline TYPE bytea USING @postgis@.ST_AsTWKB(_outline, 4),
    ALTER is_shadow SET NOT NULL, DROP geom, DROP solid, DROP _outline, DROP digest;

ALTER TABLE @topology@._problem
    ADD source_id bigint, ADD other_source_id bigint, ADD area float8, ADD parent text, ADD parent_level text, ADD cause text;

CREATE UNLOGGED TABLE @topology@._version_number AS
SELECT id, row_number() OVER (PARTITION BY unit_id ORDER BY began, ended, id)::int AS number FROM @topology@._unit_version;
CREATE INDEX ON @topology@._version_number (id);
CREATE FUNCTION @topology@._number_of(version bigint) RETURNS int LANGUAGE sql STABLE STRICT
RETURN (SELECT number FROM @topology@._version_number WHERE id = version);

DROP INDEX IF EXISTS @topology@.unit_version_unit_id;
ALTER TABLE @topology@._unit_version
    ADD number int, ADD cell_bits smallint, ADD shape bytea, ADD has_lost_space boolean NOT NULL DEFAULT false;
ALTER TABLE @topology@._unit_version
    ALTER number TYPE int USING @topology@._number_of(id),
    ALTER shape TYPE bytea USING @postgis@.ST_AsTWKB(geom, 4, 4),
    ALTER number SET NOT NULL, DROP geom;
DROP FUNCTION @topology@._number_of;
DROP TABLE @topology@._version_number;
