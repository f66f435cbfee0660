-- Drawing arcs.

CREATE FUNCTION _redrawn(polygons bytea, tolerance float8) RETURNS bytea
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS 'MODULE_PATHNAME', 'redrawn_wrapper';
COMMENT ON FUNCTION _redrawn IS 'Internal. A MultiPolygon with its chords led around its corners that lie between a chord and its arc; NULL if none does.';
