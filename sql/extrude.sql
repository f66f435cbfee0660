-- Loading footprints.

CREATE FUNCTION extrude(
    topology text, source regclass,
    unit text DEFAULT NULL, bottom text DEFAULT NULL, top text DEFAULT NULL, height text DEFAULT NULL,
    geom text DEFAULT NULL, level text DEFAULT NULL, on_problem text DEFAULT 'error')
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'extrude_wrapper';
COMMENT ON FUNCTION extrude IS
    'Brings a topology up to date with a table or view of footprints, and returns the topology''s totals. unit, bottom, top, height and geom name columns; give top or height. on_problem is ''error'' or ''report''.';

CREATE FUNCTION unload(topology text, source text)
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'unload_wrapper';
COMMENT ON FUNCTION unload IS
    'Takes all that came from a source out of a topology, and returns the topology''s totals. The source need not exist any more.';

-- Any geometry as a valid 2D MultiPolygon in the topology's SRID, or else why not and where.
-- lowest_z is as given, and height_scale turns it and the row's other heights into those of the topology.
-- Triggers run this as a table's owner. Each call has the exact argument types of a function, or names
-- its schema, so that no function that someone puts beside those of PostGIS can be a better match.
CREATE FUNCTION _footprint(
    given geometry, srid int, tolerance float8, coordinate_limit float8, wants_z boolean,
    OUT wkb bytea, OUT lowest_z float8, OUT fault text, OUT past_limit boolean, OUT x float8, OUT y float8, OUT height_scale float8)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    plan geometry := ST_Force2D(given);
    is_plain boolean := GeometryType(plan) IN ('POLYGON', 'MULTIPOLYGON');
    extent box3d;
    verdict valid_detail;
    redrawn bytea;
BEGIN
    IF plan IS NULL OR ST_IsEmpty(plan) THEN
        past_limit := false;
        fault := CASE WHEN plan IS NULL THEN 'the geometry is NULL' ELSE 'the geometry is empty' END;
        RETURN;
    END IF;

    IF ST_SRID(plan) NOT IN (0, srid) THEN
        -- How many chords an arc gets is known only in the topology's SRID.
        past_limit := ST_MemSize(plan) > 1000000 AND _size_fault(ST_AsBinary(plan, 'NDR'), 'Infinity'::float8, true) IS NOT NULL;
        fault := CASE WHEN past_limit THEN _size_fault(ST_AsBinary(plan, 'NDR'), 'Infinity'::float8, true) ELSE _geocentric_fault(ST_SRID(plan)) END;
        IF fault IS NOT NULL THEN
            RETURN;
        ELSIF srid <> 0 THEN
            height_scale := _height_scale(ST_SRID(plan), srid);
            BEGIN
                plan := ST_Transform(plan, srid);
            EXCEPTION WHEN internal_error OR data_exception THEN
                fault := pg_catalog.format('the geometry cannot be transformed from SRID %s to %s (%s)', ST_SRID(plan), srid, SQLERRM);
                RETURN;
            END;
        ELSIF NOT _is_projected(ST_SRID(plan)) THEN
            fault := pg_catalog.format('the geometry is in degrees (SRID %s), and the topology has no SRID to transform it to', ST_SRID(plan));
            RETURN;
        END IF;
    END IF;

    <<checks>>
    BEGIN
        -- NaN sorts above all numbers. Straight sides in under a megabyte are within the limits on size.
        extent := plan::box3d;
        past_limit := greatest(-ST_XMin(extent), ST_XMax(extent), -ST_YMin(extent), ST_YMax(extent)) > coordinate_limit;
        IF past_limit OR NOT is_plain OR ST_MemSize(plan) > 1000000 THEN
            fault := _size_fault(ST_AsBinary(plan, 'NDR'), _deviation(tolerance), true);
            IF fault IS NOT NULL THEN
                past_limit := true;
            ELSIF (past_limit OR NOT is_plain)
                AND EXISTS (SELECT FROM ST_DumpPoints(plan) p WHERE greatest(abs(ST_X(p.geom)), abs(ST_Y(p.geom))) >= 'Infinity')
            THEN
                past_limit := false;
                fault := 'the geometry has a coordinate that is NaN or infinite';
            ELSIF past_limit THEN
                fault := pg_catalog.format('the geometry reaches past the limit of %s from the origin', coordinate_limit);
            END IF;
            EXIT checks WHEN fault IS NOT NULL;
        END IF;

        IF NOT is_plain THEN
            -- The flag makes the chords of an arc equally long, and so the same from either end.
            -- The kernel knows them by that, and by their being within half the tolerance of the arc.
            BEGIN
                plan := ST_ForceSFS(ST_CurveToLine(plan, tolerance * 0.5::float8, 1, 1));
            EXCEPTION WHEN internal_error OR data_exception THEN
                fault := pg_catalog.format('the geometry has a curve that cannot be drawn (%s)', SQLERRM);
                EXIT checks;
            END;
            IF ST_IsEmpty(ST_CollectionExtract(plan, 3)) THEN
                fault := pg_catalog.format('the geometry is a %s, which has no area', GeometryType(given));
                EXIT checks;
            END IF;
        END IF;

        verdict := ST_IsValidDetail(plan);
        IF NOT verdict.valid AND ST_HasArc(given) THEN
            -- A chord may have cut through a corner that its arc only touches, or passes.
            redrawn := _redrawn(ST_AsBinary(ST_Multi(ST_CollectionExtract(plan, 3)), 'NDR'), tolerance);
            IF redrawn IS NOT NULL THEN
                plan := CASE GeometryType(plan) WHEN 'GEOMETRYCOLLECTION' THEN ST_ForceCollection(redrawn::geometry) ELSE redrawn::geometry END;
                verdict := ST_IsValidDetail(plan);
            END IF;
        END IF;
        IF NOT verdict.valid THEN
            fault := pg_catalog.format('the geometry is not valid (%s)', CASE verdict.reason
                WHEN 'Invalid Coordinate' THEN 'a coordinate is NaN or infinite' ELSE lower(verdict.reason) END);
            EXIT checks;
        END IF;

        IF NOT is_plain THEN
            plan := ST_CollectionExtract(plan, 3);
            IF NOT (ST_IsValidDetail(plan)).valid THEN
                fault := _crossing_fault(ST_AsBinary(plan, 'NDR'));
                past_limit := fault IS NOT NULL;
                EXIT checks WHEN past_limit;
                plan := ST_CollectionExtract(ST_UnaryUnion(plan), 3);
            END IF;
        END IF;
        wkb := ST_AsBinary(ST_Multi(plan), 'NDR');
        IF wants_z AND ST_Zmflag(given) >= 2::int2 THEN
            SELECT CASE WHEN max(ST_Z(p.geom)) = 'NaN' THEN 'NaN' ELSE min(ST_Z(p.geom)) END
            INTO lowest_z FROM ST_DumpPoints(given) p;
        END IF;
        RETURN;
    END;

    SELECT ST_X(p.geom), ST_Y(p.geom) INTO x, y
    FROM (SELECT verdict.location AS geom UNION ALL SELECT (ST_DumpPoints(plan)).geom) p
    WHERE abs(ST_X(p.geom)) < 'Infinity' AND abs(ST_Y(p.geom)) < 'Infinity' LIMIT 1;
END
$$;
COMMENT ON FUNCTION _footprint IS 'Internal. Prepares the geometry of one source row.';
