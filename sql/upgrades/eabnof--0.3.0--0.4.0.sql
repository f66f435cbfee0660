-- No topology is touched. The build puts each included file in its place. See docs/upgrading.md.

\include sql/chunks.sql
\include sql/arcs.sql
\include sql/reference_systems.sql
\include sql/rules.sql

CREATE OR REPLACE FUNCTION rights_at(topology text, at timestamptz, unit bigint DEFAULT NULL)
RETURNS TABLE (id bigint, unit_id bigint, level text, name text, ba_unit_id bigint, ba_unit text, party_id bigint, party text,
               kind text, type text, share_numerator bigint, share_denominator bigint, amount numeric, ranking int)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    day date := at;
BEGIN
    PERFORM _require_history(topology, at);
    -- An older format has no time zone of its own.
    IF to_regclass(format('%I.register_settings', topology)) IS NOT NULL THEN
        EXECUTE format('SELECT timezone(time_zone, $1)::date FROM %I.register_settings', topology) INTO day USING at;
    END IF;
    RETURN QUERY EXECUTE pg_catalog.format($query$
        SELECT r.rrr_id, m.unit_id, u.level, u.name, r.ba_unit_id, b.name, r.party_id, p.name,
               r.kind, r.type, r.share_numerator, r.share_denominator, r.amount, r.ranking
        FROM %1$I.rrr_version r
        JOIN %1$I.ba_unit_version b ON b.ba_unit_id = r.ba_unit_id AND tstzrange(b.began, b.ended) @> $1
        LEFT JOIN %1$I.party_version p ON p.party_id = r.party_id AND tstzrange(p.began, p.ended) @> $1
        LEFT JOIN %1$I.ba_unit_member_version m ON m.ba_unit_id = r.ba_unit_id AND tstzrange(m.began, m.ended) @> $1
        LEFT JOIN %1$I.unit_version u ON u.unit_id = m.unit_id AND tstzrange(u.began, u.ended) @> $1
        WHERE tstzrange(r.began, r.ended) @> $1 AND daterange(r.valid_from, r.valid_to, '[]') @> $3
          AND ($2 IS NULL OR m.unit_id = $2)
        ORDER BY 1, 2
    $query$, topology) USING at, unit, day;
END
$$;

COMMENT ON FUNCTION upgrade_topology IS 'Migrates a topology to the newest format now, as its first write otherwise would.';

DROP FUNCTION _footprint;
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

CREATE OR REPLACE FUNCTION _in_srid(given geometry, srid int, OUT geom geometry, OUT fault text)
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

CREATE OR REPLACE FUNCTION _fitted(piece geometry, model geometry, srid int, takes_any_type boolean) RETURNS SETOF geometry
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

CREATE OR REPLACE FUNCTION lidar_height(footprint geometry, points regclass, percentile float8 DEFAULT 50, geom text DEFAULT NULL) RETURNS float8
LANGUAGE plpgsql STABLE PARALLEL RESTRICTED SET search_path FROM CURRENT AS $$
DECLARE
    columns name[] := ARRAY(
        SELECT attname FROM pg_attribute
        WHERE attrelid = points AND atttypid = 'geometry'::regtype AND NOT attisdropped AND attname = coalesce(geom, attname));
    srid int;
    height float8;
    unusable bigint;
BEGIN
    IF points IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = 'points is NULL', HINT = 'Give a table or view of PointZ rows.';
    ELSIF NOT ST_IsEmpty(footprint) AND (ST_Dimension(footprint) <> 2 OR GeometryType(footprint) IN ('POLYHEDRALSURFACE', 'TIN')) THEN
        RAISE invalid_parameter_value USING
            MESSAGE = pg_catalog.format('footprint is a %s', GeometryType(footprint)), HINT = 'Give a polygon, such as one of unit_2d.';
    ELSIF cardinality(columns) <> 1 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = pg_catalog.format('%s has %s geometry columns%s', points, cardinality(columns), ' named "' || geom || '"'),
            HINT = 'Give a table or view of PointZ rows, and name its column with geom.';
    ELSIF percentile IS NULL OR percentile NOT BETWEEN 0 AND 100 OR percentile > 0 AND percentile < 1 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = pg_catalog.format('percentile cannot be %s', coalesce(percentile::text, 'NULL')),
            HINT = 'Give 0 for the lowest point, or a number from 1 to 100. The median is 50.';
    END IF;
    PERFORM _check_size(ST_AsBinary(footprint, 'NDR'), NULL::float8);
    EXECUTE pg_catalog.format('SELECT ST_SRID(%I) FROM %s WHERE %1$I IS NOT NULL LIMIT 1', columns[1], points) INTO srid;
    IF coalesce(_geocentric_fault(srid), _geocentric_fault(ST_SRID(footprint))) IS NOT NULL THEN
        RAISE invalid_parameter_value USING
            MESSAGE = coalesce(_geocentric_fault(srid), _geocentric_fault(ST_SRID(footprint))), HINT = 'Transform it to a projected SRID.';
    END IF;
    footprint := CASE WHEN 0 IN (srid, ST_SRID(footprint)) THEN ST_SetSRID(footprint, srid) ELSE ST_Transform(footprint, srid) END;
    EXECUTE pg_catalog.format(
        'SELECT percentile_cont($2) WITHIN GROUP (ORDER BY ST_Z(p.geom)), count(*) FILTER (WHERE (abs(ST_Z(p.geom)) < ''Infinity'') IS NOT TRUE)
         FROM %s s, ST_DumpPoints(s.%I) p WHERE s.%2$I && $1 AND ST_Intersects($1, p.geom)', points, columns[1])
    INTO height, unusable USING ST_CurveToLine(footprint), percentile / 100;
    IF unusable > 0 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = pg_catalog.format('%s points of %s in the footprint at %s have no Z, or one that is not finite', unusable, points, ST_AsText(ST_Centroid(footprint))),
            HINT = 'Correct them, or give a view that leaves them out.';
    END IF;
    RETURN height;
END
$$;
COMMENT ON FUNCTION lidar_height IS 'A percentile, from 0 to 100, of the heights of the points within a footprint; NULL if there are none.';

CREATE OR REPLACE VIEW topologies AS SELECT t.*, (_unit(t.srid, false)).name AS length_unit FROM _topologies() t;
