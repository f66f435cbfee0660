-- From drawings to footprints.

-- The lines of any geometry as a 2D MultiLineString. A curve that is not finite stays, and the reader says so.
-- Chords of a coarse tolerance would show, so these are finer than those of a footprint.
CREATE FUNCTION _lines(given geometry, tolerance float8) RETURNS bytea
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT ST_AsBinary(ST_Collect(line.geom), 'NDR')
        FROM ST_Dump(_faces(ST_Force2D(given), tolerance * 0.2::float8)::geometry) part,
             ST_Dump(CASE ST_Dimension(part.geom) WHEN 2 THEN ST_Boundary(part.geom) WHEN 1 THEN part.geom END) line);
COMMENT ON FUNCTION _lines IS 'Internal. The lines and outlines of a geometry as WKB, with curves drawn to within a tenth of the tolerance.';

CREATE FUNCTION _plan_polygons(lines bytea, tolerance float8, srid int, is_projected boolean) RETURNS SETOF bytea
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000 ROWS 100 AS 'MODULE_PATHNAME', 'plan_polygons_wrapper';
COMMENT ON FUNCTION _plan_polygons IS 'Internal. The rows of plan_polygons.';

CREATE FUNCTION plan_polygons(lines geometry, tolerance float8 DEFAULT 0.001) RETURNS TABLE (geom geometry)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 100
BEGIN ATOMIC
    SELECT ST_SetSRID(wkb::geometry, ST_SRID(lines))
    FROM _plan_polygons(_lines(lines, tolerance), tolerance, ST_SRID(lines), _is_projected(nullif(ST_SRID(lines), 0))) wkb;
END;
COMMENT ON FUNCTION plan_polygons IS
    'Every smallest polygon that loose lines and arcs enclose in plan. Gaps close, and overshoots go, within the tolerance.';

CREATE FUNCTION _loose_ends(lines bytea, tolerance float8, srid int, is_projected boolean) RETURNS TABLE (gap float8, wkb bytea)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000 ROWS 10 AS 'MODULE_PATHNAME', 'loose_ends_wrapper';
COMMENT ON FUNCTION _loose_ends IS 'Internal. The rows of loose_ends.';

CREATE FUNCTION loose_ends(lines geometry, tolerance float8 DEFAULT 0.001) RETURNS TABLE (gap float8, geom geometry)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    SELECT e.gap, ST_SetSRID(e.wkb::geometry, ST_SRID(lines))
    FROM _loose_ends(_lines(lines, tolerance), tolerance, ST_SRID(lines), _is_projected(nullif(ST_SRID(lines), 0))) e;
END;
COMMENT ON FUNCTION loose_ends IS 'The ends that plan_polygons leaves dangling, each with its distance from the nearest other line.';

-- The least-squares similarity in plan: x' = a (x - x0) - b (y - y0) + x1, and y' = b (x - x0) + a (y - y0) + y1.
-- Heights are scaled alike, from z0 to z1. z1 is NULL unless the targets have Z.
CREATE FUNCTION _best_fit(
    from_points geometry, to_points geometry,
    OUT a float8, OUT b float8, OUT x0 float8, OUT y0 float8, OUT z0 float8, OUT x1 float8, OUT y1 float8, OUT z1 float8)
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    hint constant text := 'Give two or more points of the drawing, and in the same order where each belongs, as two MultiPoints.';
    counts int[] := ARRAY[ST_NPoints(from_points), ST_NPoints(to_points)];
    spread float8;
    target_spread float8;
    mirrored float8;
    fault text := coalesce(_range_fault(from_points, 1e15::float8), _range_fault(to_points, 1e15::float8));
BEGIN
    IF (counts[1] = counts[2] AND counts[1] >= 2) IS NOT TRUE THEN
        RAISE invalid_parameter_value USING HINT = hint,
            MESSAGE = pg_catalog.format('from_points has %s points, and to_points %s', coalesce(counts[1], 0), coalesce(counts[2], 0));
    ELSIF NOT _is_projected(nullif(ST_SRID(to_points), 0)) THEN
        RAISE invalid_parameter_value USING MESSAGE = pg_catalog.format('to_points are in degrees (SRID %s)', ST_SRID(to_points)),
            HINT = 'Transform them to a projected SRID, such as that of the topology.';
    ELSIF fault IS NOT NULL THEN
        RAISE USING MESSAGE = 'the control points cannot be used: ' || fault, HINT = hint,
            ERRCODE = CASE WHEN fault LIKE '%past the limit%' THEN 'program_limit_exceeded' ELSE 'invalid_parameter_value' END;
    END IF;

    WITH pair AS (
        SELECT ST_X(f) AS x, ST_Y(f) AS y, ST_Z(f) AS z, ST_X(t) AS u, ST_Y(t) AS v, ST_Z(t) AS w
        FROM ROWS FROM (ST_DumpPoints(from_points), ST_DumpPoints(to_points)) p (f_path, f, t_path, t)
    )
    SELECT avg(x), avg(y), avg(z), avg(u), avg(v), avg(w), var_pop(x) + var_pop(y), var_pop(u) + var_pop(v),
           covar_pop(x, u) + covar_pop(y, v), covar_pop(x, v) - covar_pop(y, u),
           (covar_pop(x, u) - covar_pop(y, v)) ^ 2 + (covar_pop(x, v) + covar_pop(y, u)) ^ 2
    INTO x0, y0, z0, x1, y1, z1, spread, target_spread, a, b, mirrored FROM pair;

    IF least(spread, target_spread) < 1e-18 THEN
        RAISE invalid_parameter_value USING HINT = hint,
            MESSAGE = pg_catalog.format('%s are all at one place in plan', CASE WHEN spread < 1e-18 THEN 'from_points' ELSE 'to_points' END);
    ELSIF a ^ 2 + b ^ 2 < 1e-12 * spread * target_spread THEN
        RAISE invalid_parameter_value USING MESSAGE = 'no turn of from_points fits to_points; they may be mirrored', HINT = hint;
    ELSIF mirrored > 1.05 * (a ^ 2 + b ^ 2) THEN
        RAISE WARNING 'the control points would fit better mirrored, which align never does'
            USING HINT = 'Look for swapped axes, or points in another order. eabnof.align_residuals shows the fit.';
    END IF;
    a := a / spread;
    b := b / spread;
END
$$;
COMMENT ON FUNCTION _best_fit IS 'Internal. The parameters of align.';

CREATE FUNCTION align(geom geometry, from_points geometry, to_points geometry) RETURNS geometry
LANGUAGE sql STABLE PARALLEL SAFE
RETURN (SELECT ST_SetSRID(ST_Affine(
                   ST_Translate(CASE WHEN f.z1 IS NULL THEN geom ELSE ST_Force3DZ(geom, coalesce(f.z0, 0)) END,
                                -f.x0, -f.y0, CASE WHEN f.z1 IS NULL THEN 0 ELSE -coalesce(f.z0, 0) END),
                   f.a, -f.b, 0, f.b, f.a, 0, 0, 0, sqrt(f.a ^ 2 + f.b ^ 2), f.x1, f.y1, coalesce(f.z1, 0)), ST_SRID(to_points))
        FROM _best_fit(from_points, to_points) f);
COMMENT ON FUNCTION align IS
    'Moves, turns and scales a drawing by the least-squares fit of two or more control points. The result has the SRID of to_points, and their height if they have one.';

CREATE FUNCTION align_residuals(from_points geometry, to_points geometry)
RETURNS TABLE (point int, dx float8, dy float8, dz float8, residual float8, scale float8, rotation float8, geom geometry)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 4
BEGIN ATOMIC
    SELECT p.number, ST_X(p.fitted) - ST_X(p.target), ST_Y(p.fitted) - ST_Y(p.target), ST_Z(p.fitted) - ST_Z(p.target),
           CASE WHEN f.z1 IS NULL THEN ST_Distance(p.fitted, p.target) ELSE ST_3DDistance(p.fitted, p.target) END,
           sqrt(f.a ^ 2 + f.b ^ 2), degrees(atan2(f.b, f.a)), p.fitted
    FROM _best_fit(from_points, to_points) f,
         ROWS FROM (ST_DumpPoints(align(from_points, from_points, to_points)), ST_DumpPoints(to_points))
             WITH ORDINALITY p (fitted_path, fitted, target_path, target, number);
END;
COMMENT ON FUNCTION align_residuals IS
    'Where align puts each control point, and how far that is from its target; with the scale, and the rotation in degrees anticlockwise.';
