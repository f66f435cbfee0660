-- Splitting, merging and renaming units.

CREATE FUNCTION _split_unit(topology text, level text, unit text, cutter bytea, names text[])
RETURNS TABLE (id bigint, area float8, volume float8)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 2 AS 'MODULE_PATHNAME', 'split_unit_wrapper';
COMMENT ON FUNCTION _split_unit IS 'Internal. The work of split_unit.';

CREATE FUNCTION split_unit(topology text, level text, name text, cutter geometry, names text[])
RETURNS TABLE (id bigint, area float8, volume float8)
LANGUAGE sql VOLATILE PARALLEL UNSAFE ROWS 2
BEGIN ATOMIC
    SELECT * FROM _split_unit(topology, level, name, cutter::bytea, names);
END;
COMMENT ON FUNCTION split_unit IS
    'Cuts a unit in two by the plane of a PolygonZ, or by a line in plan, and returns the parts. The first name goes behind the plane, or left of the line. The parts keep its rights.';

CREATE FUNCTION merge_units(topology text, level text, names text[], name text)
RETURNS TABLE (id bigint, area float8, volume float8)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'merge_units_wrapper';
COMMENT ON FUNCTION merge_units IS 'Makes one unit of several that have the same rights, and returns it.';

CREATE FUNCTION rename_unit(topology text, level text, name text, new_name text)
RETURNS TABLE (id bigint, area float8, volume float8)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'rename_unit_wrapper';
COMMENT ON FUNCTION rename_unit IS 'Puts a unit of another name in the place of a unit, with its space, its rights and its details, and returns it.';

-- A footprint in the topology's SRID as a MultiPolygon that keeps its Z; NULL if it has none.
CREATE FUNCTION _with_heights(given geometry, srid int, tolerance float8) RETURNS bytea
LANGUAGE plpgsql STABLE STRICT PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
BEGIN
    IF ST_Zmflag(given) < 2::int2 THEN
        RETURN NULL;
    ELSIF ST_SRID(given) NOT IN (0, srid) THEN
        given := (_in_srid(given, srid)).geom;
    END IF;
    given := ST_CollectionExtract(ST_ForceSFS(ST_CurveToLine(ST_Force3DZ(given, 0::float8), tolerance * 0.5::float8, 1, 1)), 3);
    RETURN ST_AsBinary(ST_Multi(CASE WHEN (ST_IsValidDetail(given)).valid THEN given ELSE ST_UnaryUnion(given) END), 'NDR');
END
$$;
COMMENT ON FUNCTION _with_heights IS 'Internal. Prepares the geometry of a tracked row that is to be cut.';

-- A MultiPolygon in the topology's SRID, with the SRID, dimensions and type of a model. Where the model is a single
-- polygon and the column takes no other type, each polygon is a row.
CREATE FUNCTION _fitted(piece geometry, model geometry, srid int, takes_any_type boolean) RETURNS SETOF geometry
LANGUAGE plpgsql STABLE STRICT PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    type text := GeometryType(ST_Force2D(model));
    part geometry;
    scale float8 := _height_scale(ST_SRID(model), srid);
BEGIN
    piece := ST_SetSRID(ST_Force3DZ(piece, ST_ZMin(model::box3d) * scale), srid);
    IF ST_SRID(model) NOT IN (0, srid) AND srid <> 0 THEN
        -- The heights go back the way that they came, whichever of the two SRIDs names their unit.
        scale := scale * _height_scale(srid, ST_SRID(model));
        piece := ST_Scale((_in_srid(piece, ST_SRID(model))).geom, ST_MakePoint(1::float8, 1::float8, 1::float8 / scale));
    END IF;
    FOR part IN
        SELECT d.geom FROM ST_Dump(piece) d WHERE type IN ('POLYGON', 'CURVEPOLYGON') AND (ST_NumGeometries(piece) = 1 OR NOT takes_any_type)
        UNION ALL
        SELECT piece WHERE type NOT IN ('POLYGON', 'CURVEPOLYGON') OR ST_NumGeometries(piece) > 1 AND takes_any_type
    LOOP
        part := CASE type
            WHEN 'CURVEPOLYGON' THEN ST_ForceCurve(part)
            WHEN 'MULTISURFACE' THEN ST_ForceCurve(part)
            WHEN 'GEOMETRYCOLLECTION' THEN ST_ForceCollection(part)
            WHEN 'TIN' THEN triangulate(ST_SetSRID(part, 0))
            -- The two differ only in the code of their type.
            WHEN 'POLYHEDRALSURFACE' THEN overlay(ST_AsBinary(part, 'NDR') PLACING decode('f7030000', 'hex') FROM 2)::geometry
            ELSE part END;
        RETURN NEXT ST_SetSRID(CASE ST_Zmflag(model)
            WHEN 0::int2 THEN ST_Force2D(part)
            WHEN 1::int2 THEN ST_Force3DM(ST_Force2D(part), 0::float8)
            WHEN 2::int2 THEN part
            ELSE ST_Force4D(part, 0::float8, 0::float8) END, ST_SRID(model));
    END LOOP;
END
$$;
COMMENT ON FUNCTION _fitted IS 'Internal. Makes a piece of a tracked row fit its column.';
