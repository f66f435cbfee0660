-- Reading faces in space.

-- Any geometry as the WKB that src/faces.rs reads: curves are drawn, and all else stays as given.
-- One past a limit is an error. A curve that is not finite stays, and the reader says so. PostGIS raises an error for a
-- malformed one; catching that here would keep every caller out of parallel plans.
-- As in _footprint, each call has the exact argument types of a function.
CREATE FUNCTION _faces(given geometry, tolerance float8) RETURNS bytea
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    wkb bytea := ST_AsBinary(given, 'NDR');
BEGIN
    PERFORM _check_size(wkb, _deviation(tolerance));
    IF ST_IsEmpty(given) THEN
        RETURN wkb;
    ELSIF ST_HasArc(given) THEN
        -- NaN sorts above all numbers.
        IF EXISTS (SELECT FROM ST_DumpPoints(given) p WHERE greatest(abs(ST_X(p.geom)), abs(ST_Y(p.geom))) >= 'Infinity') THEN
            RETURN wkb;
        END IF;
    END IF;
    -- The same chords as a footprint gets.
    RETURN ST_AsBinary(ST_CurveToLine(given, _deviation(tolerance), 1, 1), 'NDR');
END
$$;
COMMENT ON FUNCTION _faces IS 'Internal. A geometry as WKB, with its curves drawn to within half the tolerance.';

-- A geometry of another SRID in this one, or else why not. Its heights keep their datum, and change only their unit.
CREATE FUNCTION _in_srid(given geometry, srid int, OUT geom geometry, OUT fault text)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
BEGIN
    geom := given;
    -- How many chords an arc gets is known only in the other SRID.
    fault := coalesce(_geocentric_fault(ST_SRID(given)), _size_fault(ST_AsBinary(given, 'NDR'), 'Infinity'::float8, false));
    IF fault IS NOT NULL THEN
        RETURN;
    ELSIF srid <> 0 THEN
        -- Heights travel as M. As Z they would change, and would shift the plan, so that walls lean.
        geom := ST_SwapOrdinates(ST_Force4D(ST_Force3DZ(geom, 0::float8), 0::float8, 0::float8), 'zm'::cstring);
        geom := ST_Force3DZ(ST_SwapOrdinates(ST_Transform(geom, srid), 'zm'::cstring), 0::float8);
        geom := ST_Scale(geom, ST_MakePoint(1::float8, 1::float8, _height_scale(ST_SRID(given), srid)));
    ELSIF NOT _is_projected(ST_SRID(given)) THEN
        fault := pg_catalog.format('the geometry is in degrees (SRID %s), and the topology has no SRID to transform it to', ST_SRID(given));
    END IF;
EXCEPTION WHEN internal_error OR data_exception THEN
    fault := pg_catalog.format('the geometry cannot be transformed from SRID %s to %s (%s)', ST_SRID(given), srid, SQLERRM);
END
$$;
COMMENT ON FUNCTION _in_srid IS 'Internal. Transforms a geometry in plan, and converts the unit of its heights.';
