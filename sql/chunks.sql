-- What the views of a topology call to put a large shape together.

CREATE FUNCTION _join_shape(topology regnamespace, figure text, owner bigint, version int, extent bytea) RETURNS geometry
LANGUAGE c STABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'join_shape_wrapper';
COMMENT ON FUNCTION _join_shape IS 'Internal. A large shape, now or in a version of its unit; NULL unless its chunks close, and have this extent.';

CREATE FUNCTION _join_numbers(what text, chunks bytea[]) RETURNS text
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS 'MODULE_PATHNAME', 'join_numbers_wrapper';
COMMENT ON FUNCTION _join_numbers IS 'Internal. The area, volume, edges or ring_sizes of a large shape, as text.';
