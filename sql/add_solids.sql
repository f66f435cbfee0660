-- Loading closed bodies and loose faces.

CREATE FUNCTION add_solids(
    topology text, source regclass,
    unit text DEFAULT NULL, geom text DEFAULT NULL, level text DEFAULT NULL, on_problem text DEFAULT 'error')
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'add_solids_wrapper';
COMMENT ON FUNCTION add_solids IS
    'Brings a topology up to date with a table or view that has one closed body a row, and returns the topology''s totals. unit and geom name columns. on_problem is ''error'' or ''report''.';

CREATE FUNCTION add_faces(
    topology text, source regclass, labels regclass DEFAULT NULL,
    unit text DEFAULT NULL, geom text DEFAULT NULL, level text DEFAULT NULL, on_problem text DEFAULT 'error')
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'add_faces_wrapper';
COMMENT ON FUNCTION add_faces IS
    'Brings a topology up to date with the cells that a table or view of loose faces encloses, and returns the topology''s totals. labels holds points that name the cell they lie in, by their column unit. Without labels, the faces of one value of unit enclose that unit.';

-- Faces as _faces gives them, or labels as a MultiPointZ, in the topology's SRID; or else why not. And the corners of their box.
-- As in _footprint, each call has the exact argument types of a function.
CREATE FUNCTION _in_space(
    given geometry, srid int, tolerance float8, is_label boolean,
    OUT wkb bytea, OUT fault text, OUT low float8[], OUT high float8[])
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    has_z boolean := ST_Zmflag(given) >= 2::int2;
    extent box3d;
BEGIN
    IF given IS NULL OR ST_IsEmpty(given) THEN
        fault := CASE WHEN given IS NULL THEN 'the geometry is NULL' ELSE 'the geometry is empty' END;
        RETURN;
    END IF;

    IF ST_SRID(given) NOT IN (0, srid) THEN
        SELECT s.geom, s.fault INTO given, fault FROM _in_srid(given, srid) s;
        IF fault IS NOT NULL THEN
            RETURN;
        END IF;
    END IF;

    extent := given::box3d;
    low := ARRAY[ST_XMin(extent), ST_YMin(extent), ST_ZMin(extent)];
    high := ARRAY[ST_XMax(extent), ST_YMax(extent), ST_ZMax(extent)];

    fault := _size_fault(ST_AsBinary(given, 'NDR'), _deviation(tolerance), false);
    IF fault IS NOT NULL THEN
        RETURN;
    ELSIF is_label AND ST_Dimension(given) > 0 THEN
        fault := pg_catalog.format('the geometry is a %s, and a label is a point', GeometryType(given));
    ELSIF NOT has_z THEN
        fault := 'the geometry has no Z';
    ELSIF is_label THEN
        wkb := ST_AsBinary(ST_Points(given), 'NDR');
    ELSIF NOT ST_HasArc(given) THEN
        wkb := _faces(given, tolerance);
    ELSE
        BEGIN
            wkb := _faces(given, tolerance);
        EXCEPTION WHEN internal_error OR data_exception THEN
            fault := pg_catalog.format('the geometry has a curve that cannot be drawn (%s)', SQLERRM);
        END;
    END IF;
END
$$;
COMMENT ON FUNCTION _in_space IS 'Internal. Prepares the geometry of one row of solids, faces or labels.';
