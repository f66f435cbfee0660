-- No topology is touched. The build puts each included file in its place. See docs/upgrading.md.

-- Limits on the size of a geometry.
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

CREATE OR REPLACE FUNCTION _faces(given geometry, tolerance float8) RETURNS bytea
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

CREATE OR REPLACE FUNCTION _in_srid(given geometry, srid int, OUT geom geometry, OUT fault text)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
BEGIN
    geom := given;
    -- How many chords an arc gets is known only in the other SRID.
    fault := _size_fault(ST_AsBinary(given, 'NDR'), 'Infinity'::float8, false);
    IF fault IS NOT NULL THEN
        RETURN;
    ELSIF srid <> 0 THEN
        -- Heights travel as M. As Z they would change, and would shift the plan, so that walls lean.
        geom := ST_SwapOrdinates(ST_Force4D(ST_Force3DZ(geom, 0::float8), 0::float8, 0::float8), 'zm'::cstring);
        geom := ST_Force3DZ(ST_SwapOrdinates(ST_Transform(geom, srid), 'zm'::cstring), 0::float8);
    ELSIF NOT _is_projected(ST_SRID(given)) THEN
        fault := pg_catalog.format('the geometry is in degrees (SRID %s), and the topology has no SRID to transform it to', ST_SRID(given));
    END IF;
EXCEPTION WHEN internal_error OR data_exception THEN
    fault := pg_catalog.format('the geometry cannot be transformed from SRID %s to %s (%s)', ST_SRID(given), srid, SQLERRM);
END
$$;

CREATE OR REPLACE FUNCTION _footprint(
    given geometry, srid int, tolerance float8, coordinate_limit float8, wants_z boolean,
    OUT wkb bytea, OUT lowest_z float8, OUT fault text, OUT past_limit boolean, OUT x float8, OUT y float8)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    plan geometry := ST_Force2D(given);
    is_plain boolean := GeometryType(plan) IN ('POLYGON', 'MULTIPOLYGON');
    extent box3d;
    verdict valid_detail;
BEGIN
    IF plan IS NULL OR ST_IsEmpty(plan) THEN
        past_limit := false;
        fault := CASE WHEN plan IS NULL THEN 'the geometry is NULL' ELSE 'the geometry is empty' END;
        RETURN;
    END IF;

    IF ST_SRID(plan) NOT IN (0, srid) THEN
        -- How many chords an arc gets is known only in the topology's SRID.
        past_limit := ST_MemSize(plan) > 1000000 AND _size_fault(ST_AsBinary(plan, 'NDR'), 'Infinity'::float8, true) IS NOT NULL;
        IF past_limit THEN
            fault := _size_fault(ST_AsBinary(plan, 'NDR'), 'Infinity'::float8, true);
            RETURN;
        ELSIF srid <> 0 THEN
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
            -- The flag makes an arc come out the same from either end. Chords within half the
            -- tolerance of their arc still snap together where a neighbour shares only a part of it.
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

CREATE OR REPLACE FUNCTION _in_space(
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

CREATE FUNCTION _shells(outer_shell geometry, cavities geometry[], tolerance float8) RETURNS bytea[]
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _check_size(ST_AsBinary(outer_shell, 'NDR') || string_agg(ST_AsBinary(c, 'NDR'), ''::bytea), _deviation(tolerance))
    FROM pg_catalog.unnest(cavities) c;
    RETURN pg_catalog.array_prepend(_faces(outer_shell, tolerance), ARRAY(SELECT _faces(c, tolerance) FROM pg_catalog.unnest(cavities) c));
END
$$;
COMMENT ON FUNCTION _shells IS 'Internal. A solid and its cavities as WKB.';

CREATE OR REPLACE FUNCTION validate_solid(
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

CREATE OR REPLACE FUNCTION _region(given geometry, srid int, OUT parts bytea[], OUT fault text)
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

CREATE OR REPLACE FUNCTION _coordinates(given geometry, srid int, tolerance float8, OUT dimension int, OUT has_z boolean, OUT xyz float8[], OUT fault text)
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

CREATE OR REPLACE FUNCTION _best_fit(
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

CREATE OR REPLACE FUNCTION _surveyed(given geometry, srid int, tolerance float8, OUT wkb bytea, OUT fault text)
LANGUAGE plpgsql STABLE STRICT PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    has_z boolean := ST_Zmflag(given) >= 2::int2;
BEGIN
    IF ST_SRID(given) NOT IN (0, srid) THEN
        SELECT s.geom, s.fault INTO given, fault FROM _in_srid(given, srid) s;
    END IF;
    fault := coalesce(fault, _size_fault(ST_AsBinary(given, 'NDR'), _deviation(tolerance), false));
    IF fault IS NULL THEN
        wkb := _faces(CASE WHEN has_z THEN given ELSE ST_Force2D(given) END, tolerance);
    END IF;
END
$$;

CREATE OR REPLACE FUNCTION lidar_height(footprint geometry, points regclass, percentile float8 DEFAULT 50, geom text DEFAULT NULL) RETURNS float8
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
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

-- Citus, and the borders of districts.
CREATE OR REPLACE VIEW _anchors AS
SELECT t.oid AS trigger, t.tgname::text AS name, t.tgrelid AS relation, r.relowner AS relation_owner,
       n.nspname::text AS topology,
       CASE WHEN t.tgconstrrelid <> 0 OR pg_has_role(r.relowner, s.relowner, 'USAGE') THEN s.relowner ELSE r.relowner END AS topology_owner,
       trim_array(string_to_array(encode(t.tgargs, 'escape'), E'\\000'), sign(t.tgnargs)::int) AS arguments,
       ARRAY(SELECT a.attname::text FROM unnest(t.tgattr::int2[]) WITH ORDINALITY c (number, place)
             JOIN pg_attribute a ON (a.attrelid, a.attnum) = (t.tgrelid, c.number) ORDER BY place) AS columns
FROM pg_trigger t
JOIN pg_class r ON r.oid = t.tgrelid
JOIN pg_class s ON s.relname = 'topology_settings' AND s.oid = coalesce(
    nullif(t.tgconstrrelid, 0), (SELECT oid FROM pg_class WHERE relname = 'topology_settings' AND relnamespace = r.relnamespace))
JOIN pg_namespace n ON n.oid = s.relnamespace
WHERE t.tgfoid = '@extschema@._anchor'::regproc AND t.tgparentid = 0 AND t.tgname NOT LIKE 'eabnof!_anchor!_%!_%' ESCAPE '!';

-- Checking topologies against each other.

CREATE FUNCTION _border_overlaps(topologies text[], of_level text)
RETURNS TABLE (level text, topology text, unit_id bigint, unit text, other_topology text, other_id bigint, other_unit text,
               volume float8, area float8, wkb bytea, srid int)
LANGUAGE c STABLE PARALLEL UNSAFE ROWS 10 AS 'MODULE_PATHNAME', 'border_overlaps_wrapper';
COMMENT ON FUNCTION _border_overlaps IS 'Internal. The rows of border_overlaps.';

CREATE FUNCTION border_overlaps(topologies text[] DEFAULT NULL, of_level text DEFAULT NULL)
RETURNS TABLE (level text, topology text, unit_id bigint, unit text, other_topology text, other_id bigint, other_unit text,
               volume float8, area float8, geom geometry)
LANGUAGE sql STABLE PARALLEL UNSAFE ROWS 10
BEGIN ATOMIC
    SELECT o.level, o.topology, o.unit_id, o.unit, o.other_topology, o.other_id, o.other_unit, o.volume, o.area, ST_SetSRID(o.wkb::geometry, o.srid)
    FROM _border_overlaps(topologies, of_level) o;
END;
COMMENT ON FUNCTION border_overlaps IS
    'The units of one level that share space although they are in different topologies, of those named or of all. Where that space is unbounded, it has an area and no volume. geom is a point in it. A row with just one unit is a body that could not be judged.';
