-- The checks that come before costly work on a geometry. The limits are in src/limits.rs.
-- Arcs count as chords within deviation of them, or if that is NULL, as PostGIS draws them by default.

CREATE FUNCTION _size_fault(wkb bytea, deviation float8, is_in_plan boolean) RETURNS text
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'size_fault_wrapper';
COMMENT ON FUNCTION _size_fault IS 'Internal. Why a geometry has too many vertices or faces; NULL if it has not.';

CREATE FUNCTION _check_size(wkb bytea, deviation float8) RETURNS void
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'check_size_wrapper';
COMMENT ON FUNCTION _check_size IS 'Internal. Fails if a geometry has too many vertices or faces.';

CREATE FUNCTION _crossing_fault(wkb bytea) RETURNS text
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000 AS 'MODULE_PATHNAME', 'crossing_fault_wrapper';
COMMENT ON FUNCTION _crossing_fault IS 'Internal. Why straight lines and rings cross too often for GEOS; NULL if they do not.';

-- The caller refuses a tolerance that is out of range.
CREATE FUNCTION _deviation(tolerance float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN least(greatest(tolerance, 0.0001::float8), 1000::float8) * 0.5::float8;
COMMENT ON FUNCTION _deviation IS 'Internal. How far a chord may lie from its arc.';

CREATE FUNCTION _range_fault(given geometry, coordinate_limit float8) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    -- NaN sorts above all numbers.
    reach float8 := (SELECT max(greatest(abs(ST_X(p.geom)), abs(ST_Y(p.geom)), abs(ST_Z(p.geom)))) FROM ST_DumpPoints(given) p);
BEGIN
    RETURN CASE WHEN reach >= 'Infinity' THEN 'the geometry has a coordinate that is NaN or infinite'
                WHEN reach > coordinate_limit THEN pg_catalog.format('the geometry reaches past the limit of %s from the origin', coordinate_limit) END;
END
$$;
COMMENT ON FUNCTION _range_fault IS 'Internal. Why a coordinate is out of range; NULL if none is.';
