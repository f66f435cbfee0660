-- What lies at a point, or in a plane.

-- The points of one point, line or outer ring in the topology's SRID, as x, y and z in turn; or else why not.
CREATE FUNCTION _coordinates(given geometry, srid int, tolerance float8, OUT dimension int, OUT has_z boolean, OUT xyz float8[], OUT fault text)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    parts bigint;
BEGIN
    dimension := ST_Dimension(given);
    has_z := ST_Zmflag(given) >= 2::int2;
    -- How many chords an arc gets is known only in the topology's SRID.
    fault := CASE WHEN ST_IsEmpty(given) THEN 'the geometry is empty' ELSE _size_fault(ST_AsBinary(given, 'NDR'), 'Infinity'::float8, true) END;
    fault := coalesce(fault, _range_fault(given, 1e8::float8));
    IF fault IS NULL AND ST_SRID(given) NOT IN (0, srid) THEN
        SELECT s.geom, s.fault INTO given, fault FROM _in_srid(given, srid) s;
        fault := coalesce(fault, _range_fault(given, 1e8::float8));
    END IF;
    fault := coalesce(fault, _size_fault(ST_AsBinary(given, 'NDR'), _deviation(tolerance), true));
    IF fault IS NOT NULL THEN
        RETURN;
    END IF;
    given := ST_Force3DZ(ST_CurveToLine(given, tolerance * 0.5::float8, 1, 1), 0::float8);
    -- ST_NumGeometries counts a nested collection as one part, and since PostGIS 3.6 a TIN or a polyhedral surface too.
    parts := greatest(ST_NumGeometries(given), (SELECT count(*) FROM ST_Dump(given)));
    IF parts > 1 THEN
        fault := pg_catalog.format('the geometry has %s parts', parts);
        RETURN;
    END IF;
    SELECT array_agg(number ORDER BY p.path, place) INTO xyz
    FROM ST_Dump(given) part, ST_DumpPoints(coalesce(ST_ExteriorRing(part.geom), part.geom)) p,
         unnest(ARRAY[ST_X(p.geom), ST_Y(p.geom), ST_Z(p.geom)]) WITH ORDINALITY n (number, place);
END
$$;
COMMENT ON FUNCTION _coordinates IS 'Internal. Prepares a point, a plane or a cutter.';

CREATE FUNCTION _locate(topology text, point bytea, at timestamptz) RETURNS TABLE (id bigint, level text, name text)
LANGUAGE c STABLE PARALLEL UNSAFE ROWS 3 AS 'MODULE_PATHNAME', 'locate_wrapper';
COMMENT ON FUNCTION _locate IS 'Internal. The rows of locate.';

CREATE FUNCTION locate(topology text, point geometry, at timestamptz DEFAULT NULL) RETURNS TABLE (id bigint, level text, name text)
LANGUAGE sql STABLE PARALLEL UNSAFE ROWS 3
BEGIN ATOMIC
    SELECT * FROM _locate(topology, point::bytea, at);
END;
COMMENT ON FUNCTION locate IS 'The units at a 3D point, now or at a time. A point on a boundary is in the units on both sides.';

CREATE FUNCTION _section(topology text, plane bytea, z float8, of_level text)
RETURNS TABLE (id bigint, level text, name text, area float8, wkb bytea, srid int)
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'section_wrapper';
COMMENT ON FUNCTION _section IS 'Internal. The rows of section.';

CREATE FUNCTION section(topology text, plane geometry, of_level text DEFAULT NULL)
RETURNS TABLE (id bigint, level text, name text, area float8, geom geometry)
LANGUAGE sql STABLE PARALLEL UNSAFE
BEGIN ATOMIC
    SELECT s.id, s.level, s.name, s.area, ST_SetSRID(s.wkb::geometry, s.srid) FROM _section(topology, plane::bytea, NULL, of_level) s;
END;
COMMENT ON FUNCTION section(text, geometry, text) IS
    'What the plane of a PolygonZ, or the upright plane through a straight line, shows of each unit.';

CREATE FUNCTION section(topology text, z float8, of_level text DEFAULT NULL)
RETURNS TABLE (id bigint, level text, name text, area float8, geom geometry)
LANGUAGE sql STABLE PARALLEL UNSAFE
BEGIN ATOMIC
    SELECT s.id, s.level, s.name, s.area, ST_SetSRID(s.wkb::geometry, s.srid) FROM _section(topology, NULL, z, of_level) s;
END;
COMMENT ON FUNCTION section(text, float8, text) IS 'The plan of each unit at a height. At a floor, that is the unit above it.';
