-- Checking and triangulating plain geometry.

CREATE FUNCTION _violations(shells bytea[], srids int[], tolerance float8, planarity float8, manifold boolean)
RETURNS TABLE (code int, message text, wkb bytea)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000 ROWS 1 AS 'MODULE_PATHNAME', 'violations_wrapper';
COMMENT ON FUNCTION _violations IS 'Internal. The rows of validate_solid.';

-- The limits are on all shells together.
CREATE FUNCTION _shells(outer_shell geometry, cavities geometry[], tolerance float8) RETURNS bytea[]
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _check_size(ST_AsBinary(outer_shell, 'NDR') || string_agg(ST_AsBinary(c, 'NDR'), ''::bytea), _deviation(tolerance))
    FROM pg_catalog.unnest(cavities) c;
    RETURN pg_catalog.array_prepend(_faces(outer_shell, tolerance), ARRAY(SELECT _faces(c, tolerance) FROM pg_catalog.unnest(cavities) c));
END
$$;
COMMENT ON FUNCTION _shells IS 'Internal. A solid and its cavities as WKB.';

CREATE FUNCTION validate_solid(
    geom geometry, cavities geometry[] DEFAULT NULL,
    tolerance float8 DEFAULT 0.001, planarity float8 DEFAULT 0.01, manifold boolean DEFAULT true)
RETURNS TABLE (code int, message text, geom geometry)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT v.code, v.message, ST_SetSRID(v.wkb::geometry, ST_SRID(validate_solid.geom))
    FROM _violations(
        _shells(validate_solid.geom, cavities, tolerance),
        array_prepend(ST_SRID(validate_solid.geom), ARRAY(SELECT ST_SRID(c) FROM unnest(cavities) c)),
        tolerance, planarity, manifold) v;
END;
COMMENT ON FUNCTION validate_solid IS
    'Checks a solid by the rules of ISO 19107, under the code numbers of val3dity. No rows means valid, or that geom is NULL. With manifold => false, a shell may touch itself.';

CREATE FUNCTION _triangles(faces bytea) RETURNS bytea
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000 AS 'MODULE_PATHNAME', 'triangles_wrapper';
COMMENT ON FUNCTION _triangles IS 'Internal. The result of triangulate, as WKB.';

CREATE FUNCTION triangulate(geom geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN ST_SetSRID(_triangles(_faces(geom, 0.001::float8))::geometry, ST_SRID(geom));
COMMENT ON FUNCTION triangulate IS
    'Cuts faces into a TIN Z, with their own vertices and orientation. Holes stay open, and a closed surface stays closed.';
