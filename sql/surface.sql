-- The ground surface.

-- A row of points or breaklines as WKB in the topology's SRID, with its curves drawn; or else why not.
CREATE FUNCTION _surveyed(given geometry, srid int, tolerance float8, OUT wkb bytea, OUT fault text)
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
COMMENT ON FUNCTION _surveyed IS 'Internal. Prepares the geometry of one row of points or breaklines.';

CREATE FUNCTION create_surface(topology text, source regclass, breaklines regclass DEFAULT NULL, geom text DEFAULT NULL)
RETURNS TABLE (points bigint, triangles bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'create_surface_wrapper';
COMMENT ON FUNCTION create_surface IS
    'Makes the ground from a table or view of PointZ rows, as a Delaunay TIN that follows the breaklines. A second call replaces the ground, and keeps what is on it. geom names the column of source.';

CREATE FUNCTION drop_surface(topology text)
RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'drop_surface_wrapper';
COMMENT ON FUNCTION drop_surface IS
    'Deletes the ground and all that is on it. The units stay.';

CREATE FUNCTION _surface_add_point(topology text, point bytea) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_add_point_wrapper';
COMMENT ON FUNCTION _surface_add_point IS 'Internal. The work of surface_add_point.';

CREATE FUNCTION surface_add_point(topology text, point geometry) RETURNS void
LANGUAGE sql VOLATILE PARALLEL UNSAFE
RETURN _surface_add_point(topology, point::bytea);
COMMENT ON FUNCTION surface_add_point IS
    'Adds a PointZ to the ground, inside the terrain or outside it.';

CREATE FUNCTION _surface_remove_point(topology text, point bytea) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_remove_point_wrapper';
COMMENT ON FUNCTION _surface_remove_point IS 'Internal. The work of surface_remove_point.';

CREATE FUNCTION surface_remove_point(topology text, point geometry) RETURNS void
LANGUAGE sql VOLATILE PARALLEL UNSAFE
RETURN _surface_remove_point(topology, point::bytea);
COMMENT ON FUNCTION surface_remove_point IS
    'Removes the point of the ground that is nearest in plan, within the tolerance.';

CREATE FUNCTION _surface_raise(topology text, footprint bytea, top float8) RETURNS bigint
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_raise_wrapper';
COMMENT ON FUNCTION _surface_raise IS 'Internal. The work of surface_raise.';

CREATE FUNCTION surface_raise(topology text, footprint geometry, top float8) RETURNS bigint
LANGUAGE sql VOLATILE PARALLEL UNSAFE
RETURN _surface_raise(topology, footprint::bytea, top);
COMMENT ON FUNCTION surface_raise IS
    'Lifts or sinks a part of the surface to a height, with upright walls. Returns the id of the feature.';

CREATE FUNCTION _surface_connect(topology text, a bytea, b bytea) RETURNS bigint
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_connect_wrapper';
COMMENT ON FUNCTION _surface_connect IS 'Internal. The work of surface_connect.';

CREATE FUNCTION surface_connect(topology text, a geometry, b geometry) RETURNS bigint
LANGUAGE sql VOLATILE PARALLEL UNSAFE
RETURN _surface_connect(topology, a::bytea, b::bytea);
COMMENT ON FUNCTION surface_connect IS
    'Joins two patches of the surface, each a PolygonZ, by a straight bridge or tunnel. Returns the id of the feature.';

CREATE FUNCTION surface_remove(topology text, feature bigint)
RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_remove_wrapper';
COMMENT ON FUNCTION surface_remove IS
    'Takes a block, a connection, a drape or an assignment off the surface again.';

CREATE FUNCTION surface_drape(topology text, level text, name text DEFAULT NULL)
RETURNS bigint
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_drape_wrapper';
COMMENT ON FUNCTION surface_drape IS
    'Gives a unit, or each of a level, the surface within its outline. The drape follows the unit. Returns how many are new.';

CREATE FUNCTION surface_assign(topology text, level text, name text, feature bigint, part text DEFAULT NULL)
RETURNS bigint
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_assign_wrapper';
COMMENT ON FUNCTION surface_assign IS
    'Gives a unit a block or a connection, or the ''roof'' or ''wall'' of a block. Returns the id of the assignment.';

CREATE FUNCTION _surface_assign_patch(topology text, level text, name text, patch bytea) RETURNS bigint
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'surface_assign_patch_wrapper';
COMMENT ON FUNCTION _surface_assign_patch IS 'Internal. The work of surface_assign_patch.';

CREATE FUNCTION surface_assign_patch(topology text, level text, name text, patch geometry) RETURNS bigint
LANGUAGE sql VOLATILE PARALLEL UNSAFE
RETURN _surface_assign_patch(topology, level, name, patch::bytea);
COMMENT ON FUNCTION surface_assign_patch IS
    'Gives a unit a PolygonZ on the ground, a roof or a wall. Returns the id of the assignment.';

CREATE FUNCTION surface_stats(topology text)
RETURNS TABLE (vertices bigint, edges bigint, faces bigint, genus bigint)
LANGUAGE c STABLE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'surface_stats_wrapper';
COMMENT ON FUNCTION surface_stats IS
    'Counts the faces of surface_3d, their edges and vertices, and the handles. With its one rim, V - E + F = 1 - 2 genus.';

CREATE FUNCTION _surface_at(topology text, point bytea) RETURNS TABLE (id bigint, unit_id bigint, part text, z float8, side text)
LANGUAGE c STABLE STRICT PARALLEL UNSAFE ROWS 2 AS 'MODULE_PATHNAME', 'surface_at_wrapper';
COMMENT ON FUNCTION _surface_at IS 'Internal. The work of surface_at.';

CREATE FUNCTION surface_at(topology text, point geometry) RETURNS TABLE (id bigint, unit_id bigint, part text, z float8, side text)
LANGUAGE sql STABLE PARALLEL UNSAFE ROWS 2
BEGIN ATOMIC
    SELECT * FROM _surface_at(topology, point::bytea);
END;
COMMENT ON FUNCTION surface_at IS
    'The faces of surface_3d over and under a point, the highest first. side says whether each is above, on or below a PointZ.';

CREATE FUNCTION _ground_height(topology text, point bytea) RETURNS float8
LANGUAGE c STABLE STRICT PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'ground_height_wrapper';
COMMENT ON FUNCTION _ground_height IS 'Internal. The work of ground_height.';

CREATE FUNCTION ground_height(topology text, point geometry) RETURNS float8
LANGUAGE sql STABLE PARALLEL UNSAFE
RETURN _ground_height(topology, point::bytea);
COMMENT ON FUNCTION ground_height IS
    'The height of the bare ground at a place; NULL off the terrain.';

CREATE FUNCTION _ground_range(topology text, footprint bytea) RETURNS TABLE (lowest float8, highest float8)
LANGUAGE c STABLE STRICT PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'ground_range_wrapper';
COMMENT ON FUNCTION _ground_range IS 'Internal. The work of ground_range.';

CREATE FUNCTION ground_range(topology text, footprint geometry) RETURNS TABLE (lowest float8, highest float8)
LANGUAGE sql STABLE PARALLEL UNSAFE ROWS 1
BEGIN ATOMIC
    SELECT * FROM _ground_range(topology, footprint::bytea);
END;
COMMENT ON FUNCTION ground_range IS
    'The lowest and the highest bare ground under a footprint; NULL if it is partly off the terrain.';

CREATE FUNCTION extrude(
    topology text, source regclass, above_ground boolean,
    unit text DEFAULT NULL, bottom text DEFAULT NULL, top text DEFAULT NULL, height text DEFAULT NULL,
    geom text DEFAULT NULL, level text DEFAULT NULL, on_problem text DEFAULT 'error')
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'extrude_above_ground_wrapper';
COMMENT ON FUNCTION extrude(text, regclass, boolean, text, text, text, text, text, text, text) IS
    'As extrude. With above_ground, the heights of each unit count from the lowest ground under it.';

CREATE FUNCTION lidar_height(footprint geometry, points regclass, percentile float8 DEFAULT 50, geom text DEFAULT NULL) RETURNS float8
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
