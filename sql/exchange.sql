-- A topology in the formats of other programs, and CityJSON as rows.

-- Any geometry as valid parts in plan, in the topology's SRID; or else why not.
-- As in _footprint, each call has the exact argument types of a function.
CREATE FUNCTION _region(given geometry, srid int, OUT parts bytea[], OUT fault text)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    is_foreign boolean := ST_SRID(given) NOT IN (0, srid);
    part geometry;
    inside geometry;
    piece bytea;
    -- Keeps the vertices that are added to sides to a million.
    least_piece float8;
BEGIN
    parts := '{}';
    given := ST_Force2D(given);
    fault := coalesce(_size_fault(ST_AsBinary(given, 'NDR'), NULL::float8, true), _range_fault(given, 1e12::float8));
    IF fault IS NOT NULL THEN
        RETURN;
    END IF;
    given := ST_CurveToLine(given);
    least_piece := greatest((ST_Length(given) + ST_Perimeter(given)) / 1e6::float8, 1e-9::float8);
    FOR part IN SELECT d.geom FROM ST_Dump(given) d WHERE NOT ST_IsEmpty(d.geom) LOOP
        part := CASE WHEN GeometryType(part) = 'TRIANGLE' THEN ST_ConvexHull(part) ELSE part END;
        fault := CASE WHEN ST_Dimension(part) = 2 THEN _crossing_fault(ST_AsBinary(part, 'NDR')) END;
        EXIT WHEN fault IS NOT NULL;
        part := ST_MakeValid(part);
        IF is_foreign THEN
            inside := CASE WHEN ST_Dimension(part) = 2 THEN (_in_srid(ST_PointOnSurface(part), srid)).geom END;
            -- A side that is straight in one system is bent in another.
            part := ST_Segmentize(part, greatest(ST_Length(ST_BoundingDiagonal(part, true)) / 100::float8, least_piece));
            SELECT ST_MakeValid(ST_Force2D(s.geom)), s.fault INTO part, fault FROM _in_srid(part, srid) s;
            IF fault IS NULL AND NOT ST_Intersects(part, ST_SetSRID(inside, ST_SRID(part))) THEN
                fault := pg_catalog.format('the geometry reaches so far that SRID %s turns it inside out', srid);
            END IF;
            EXIT WHEN fault IS NOT NULL;
        END IF;
        -- Only a single element is appended in place.
        FOR piece IN SELECT ST_SetSRID(d.geom, srid)::bytea FROM ST_Dump(part) d LOOP
            parts := pg_catalog.array_append(parts, piece);
        END LOOP;
    END LOOP;
EXCEPTION WHEN internal_error OR data_exception THEN
    fault := pg_catalog.format('the geometry is malformed (%s)', SQLERRM);
END
$$;
COMMENT ON FUNCTION _region IS 'Internal. Prepares the argument within of an export.';

CREATE FUNCTION _to_cityjson(topology text, level text, within bytea) RETURNS text
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'to_cityjson_wrapper';
COMMENT ON FUNCTION _to_cityjson IS 'Internal. The result of to_cityjson.';

CREATE FUNCTION to_cityjson(topology text, level text DEFAULT NULL, within geometry DEFAULT NULL) RETURNS text
LANGUAGE sql STABLE PARALLEL UNSAFE RETURN _to_cityjson(topology, level, within::bytea);
COMMENT ON FUNCTION to_cityjson IS 'The units, with their attributes and parents, and the ground surface as a CityJSON 2.0 document.';

CREATE FUNCTION _to_citygml(topology text, level text, within bytea, xlinks boolean) RETURNS text
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'to_citygml_wrapper';
COMMENT ON FUNCTION _to_citygml IS 'Internal. The result of to_citygml.';

CREATE FUNCTION to_citygml(topology text, level text DEFAULT NULL, within geometry DEFAULT NULL, xlinks boolean DEFAULT true) RETURNS text
LANGUAGE sql STABLE PARALLEL UNSAFE RETURN _to_citygml(topology, level, within::bytea, xlinks);
COMMENT ON FUNCTION to_citygml IS 'The units as CityGML 2.0 at LOD1. With xlinks, a shared face is written once and referred to.';

CREATE FUNCTION _to_poly(topology text, level text, within bytea) RETURNS text
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'to_poly_wrapper';
COMMENT ON FUNCTION _to_poly IS 'Internal. The result of to_poly.';

CREATE FUNCTION to_poly(topology text, level text DEFAULT NULL, within geometry DEFAULT NULL) RETURNS text
LANGUAGE sql STABLE PARALLEL UNSAFE RETURN _to_poly(topology, level, within::bytea);
COMMENT ON FUNCTION to_poly IS 'The units as a POLY file for TetGen. The attribute of a region is the id of its unit.';

CREATE FUNCTION _to_obj(topology text, level text, within bytea) RETURNS text
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'to_obj_wrapper';
COMMENT ON FUNCTION _to_obj IS 'Internal. The result of to_obj.';

CREATE FUNCTION to_obj(topology text, level text DEFAULT NULL, within geometry DEFAULT NULL) RETURNS text
LANGUAGE sql STABLE PARALLEL UNSAFE RETURN _to_obj(topology, level, within::bytea);
COMMENT ON FUNCTION to_obj IS 'The units and the ground surface as triangles in Wavefront OBJ, with z up.';

CREATE FUNCTION _to_kml(topology text, level text, within bytea, altitude text) RETURNS text
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'to_kml_wrapper';
COMMENT ON FUNCTION _to_kml IS 'Internal. The result of to_kml.';

CREATE FUNCTION to_kml(topology text, level text DEFAULT NULL, within geometry DEFAULT NULL, altitude text DEFAULT 'absolute') RETURNS text
LANGUAGE sql STABLE PARALLEL UNSAFE RETURN _to_kml(topology, level, within::bytea, altitude);
COMMENT ON FUNCTION to_kml IS 'The units as KML in WGS 84. altitude is ''absolute'' or ''relativeToGround''.';

CREATE FUNCTION _to_glb(topology text, level text, within bytea) RETURNS bytea
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'to_glb_wrapper';
COMMENT ON FUNCTION _to_glb IS 'Internal. The result of to_glb.';

CREATE FUNCTION to_glb(topology text, level text DEFAULT NULL, within geometry DEFAULT NULL) RETURNS bytea
LANGUAGE sql STABLE PARALLEL UNSAFE RETURN _to_glb(topology, level, within::bytea);
COMMENT ON FUNCTION to_glb IS 'The units and the ground surface as binary glTF, in metres with y up. The extras of the root node hold the true origin.';

CREATE FUNCTION _to_cityjsonseq(topology text, level text, within bytea) RETURNS SETOF text
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'to_cityjsonseq_wrapper';
COMMENT ON FUNCTION _to_cityjsonseq IS 'Internal. The result of to_cityjsonseq.';

CREATE FUNCTION to_cityjsonseq(topology text, level text DEFAULT NULL, within geometry DEFAULT NULL) RETURNS SETOF text
LANGUAGE sql STABLE PARALLEL UNSAFE
BEGIN ATOMIC
    SELECT * FROM _to_cityjsonseq(topology, level, within::bytea);
END;
COMMENT ON FUNCTION to_cityjsonseq IS 'The units as CityJSONSeq, a row a line: the header, then each unit that has no parent, with all below it, then each piece of the ground surface.';

-- Texts come as UTF-8, since an escape in JSON can stand for a letter that the database's encoding lacks.
CREATE FUNCTION _from_cityjson(document text, given_srid int)
RETURNS TABLE (name bytea, type bytea, lod bytea, attributes text, wkb bytea, srid int, parent bytea, geometry_type text)
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'from_cityjson_wrapper';
COMMENT ON FUNCTION _from_cityjson IS 'Internal. The rows of from_cityjson.';

CREATE FUNCTION from_cityjson(document text, srid int DEFAULT NULL)
RETURNS TABLE (name text, type text, lod text, attributes jsonb, geom geometry, parent text, geometry_type text)
LANGUAGE sql STABLE PARALLEL UNSAFE
BEGIN ATOMIC
    SELECT convert_from(o.name, 'UTF8'), convert_from(o.type, 'UTF8'), convert_from(o.lod, 'UTF8'), o.attributes::jsonb,
           ST_SetSRID(o.wkb::geometry, o.srid), convert_from(o.parent, 'UTF8'), o.geometry_type
    FROM _from_cityjson(document, from_cityjson.srid) o;
END;
COMMENT ON FUNCTION from_cityjson IS
    'Reads CityJSON 1.0 to 2.0 or CityJSONSeq: a row for each geometry of each city object, and one for an object that has none. srid overrides the document''s reference system.';
