-- Making, listing and dropping topologies.

GRANT USAGE ON SCHEMA @extschema@ TO PUBLIC;

CREATE FUNCTION create_topology(topology text, srid int, tolerance float8 DEFAULT 0.001) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'create_topology_wrapper';
COMMENT ON FUNCTION create_topology IS
    'Makes an empty topology, as a schema of that name. The SRID is a projected one, or 0 for local coordinates. Gaps and overlaps thinner than the tolerance close.';

CREATE FUNCTION drop_topology(topology text) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'drop_topology_wrapper';
COMMENT ON FUNCTION drop_topology IS
    'Drops a topology. Refuses if its schema holds anything else, or if anything else depends on it.';

-- In an extension script, search_path holds the schemas of this extension and of PostGIS.
-- FROM CURRENT pins that, wherever PostGIS lives and whatever the caller has set.
CREATE FUNCTION _is_projected(srid int) RETURNS boolean
LANGUAGE sql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
    SELECT CASE WHEN s.srtext <> '' THEN s.srtext ~ '(PROJCS|PROJCRS|LOCAL_CS|ENGCRS) *\['
                ELSE s.proj4text !~ 'proj=(longlat|latlong|geocent)' END
    FROM spatial_ref_sys s WHERE s.srid = _is_projected.srid
$$;
COMMENT ON FUNCTION _is_projected IS 'Internal. Whether an SRID measures lengths in a plane; NULL if it is unknown.';

-- There is no register to keep: a topology is known by its settings table, so a restored schema is one at once.
CREATE VIEW _settings_tables AS
SELECT n.nspname::text AS name, c.oid AS relation
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE c.relname = 'topology_settings' AND c.relkind = 'r' AND NOT c.relrowsecurity
  AND (SELECT count(*) FROM pg_attribute a
       WHERE a.attrelid = c.oid AND (a.attname, a.atttypid) IN
           (('srid', 'int4'::regtype), ('tolerance', 'float8'::regtype), ('format_version', 'int4'::regtype))) = 3;
COMMENT ON VIEW _settings_tables IS 'Internal. The schemas that hold a topology.';

CREATE FUNCTION _topologies() RETURNS TABLE (name text, srid int, tolerance float8, format_version int)
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    relation oid;
BEGIN
    FOR name, relation IN SELECT t.name, t.relation FROM _settings_tables t ORDER BY 1 LOOP
        SELECT NULL, NULL, NULL INTO srid, tolerance, format_version;
        IF has_schema_privilege(name, 'USAGE') AND has_table_privilege(relation, 'SELECT') THEN
            EXECUTE format('SELECT srid, tolerance, format_version FROM ONLY %I.topology_settings', name)
            INTO srid, tolerance, format_version;
        END IF;
        RETURN NEXT;
    END LOOP;
END
$$;
COMMENT ON FUNCTION _topologies IS 'Internal. The rows of the view topologies.';

CREATE VIEW topologies AS SELECT * FROM _topologies();
COMMENT ON VIEW topologies IS 'The topologies of this database. The settings are NULL for one that you may not read.';

GRANT SELECT ON _settings_tables, topologies TO PUBLIC;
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

-- A geometry of another SRID in this one, with its heights as they are; or else why not.
CREATE FUNCTION _in_srid(given geometry, srid int, OUT geom geometry, OUT fault text)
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
COMMENT ON FUNCTION _in_srid IS 'Internal. Transforms a geometry in plan.';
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
-- Triggers run this as a table's owner. Each call has the exact argument types of a function, or names
-- its schema, so that no function that someone puts beside those of PostGIS can be a better match.
CREATE FUNCTION _footprint(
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
COMMENT ON FUNCTION _footprint IS 'Internal. Prepares the geometry of one source row.';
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
-- Keeping a topology up to date with a table.

CREATE FUNCTION track(topology text, source regclass, on_problem text DEFAULT 'error') RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'track_wrapper';
COMMENT ON FUNCTION track IS
    'Catches up with a table that was loaded, and installs triggers that keep the topology right under each edit. With on_problem ''error'' an edit may not add a problem; with ''report'' it may.';

CREATE FUNCTION untrack(topology text, source regclass) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'untrack_wrapper';
COMMENT ON FUNCTION untrack IS 'Removes the triggers that track installed. What was loaded stays.';

CREATE FUNCTION _on_edit() RETURNS trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'on_edit_wrapper';
COMMENT ON FUNCTION _on_edit IS 'Internal. Passes the effects of a statement on to each topology that tracks its table.';

CREATE FUNCTION _at_commit() RETURNS trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'at_commit_wrapper';
COMMENT ON FUNCTION _at_commit IS 'Internal. Refuses a commit that would leave a new overlap.';

CREATE FUNCTION _anchor() RETURNS trigger
LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
COMMENT ON FUNCTION _anchor IS 'Internal. Does nothing: its triggers record which topologies track a table, and by which columns.';

-- pg_trigger can be read by all, so this shows nothing new.
-- An anchor with no FROM is for the topology in its table's schema, and lends no rights that the table's owner lacks.
-- Citus puts a copy on each shard, with a number after its name.
CREATE VIEW _anchors AS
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
COMMENT ON VIEW _anchors IS 'Internal. The triggers that tie tables to topologies.';

CREATE VIEW tracked AS SELECT topology, relation::regclass AS source, arguments[2] AS on_problem FROM _anchors;
COMMENT ON VIEW tracked IS 'The tables that each topology tracks.';

GRANT SELECT ON _anchors, tracked TO PUBLIC;

CREATE FUNCTION _on_ddl() RETURNS event_trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'on_ddl_wrapper';
COMMENT ON FUNCTION _on_ddl IS 'Internal. Follows tracked tables through renames, drops, and partitions that come and go.';

CREATE EVENT TRIGGER eabnof_altered ON ddl_command_end
WHEN TAG IN ('CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA', 'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER SCHEMA')
EXECUTE FUNCTION _on_ddl();

-- Not for DROP TRIGGER: pg_restore --clean drops the triggers one by one, and expects to find each.
CREATE EVENT TRIGGER eabnof_dropped ON sql_drop
WHEN TAG IN ('ALTER TABLE', 'DROP TABLE', 'DROP SCHEMA', 'DROP OWNED', 'DROP TYPE', 'DROP DOMAIN')
EXECUTE FUNCTION _on_ddl();
-- Checking and repairing.

CREATE FUNCTION _faults(topology text) RETURNS TABLE (kind text, message text, wkb bytea, srid int)
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'faults_wrapper';
COMMENT ON FUNCTION _faults IS 'Internal. The rows of validate.';

CREATE FUNCTION validate(topology text) RETURNS TABLE (kind text, message text, geom geometry)
LANGUAGE sql VOLATILE PARALLEL UNSAFE
BEGIN ATOMIC
    SELECT f.kind, f.message, ST_SetSRID(f.wkb::geometry, f.srid) FROM _faults(topology) f;
END;
COMMENT ON FUNCTION validate IS
    'Checks the rows of a topology against each other and against its sources. No rows means sound.';

CREATE FUNCTION rebuild(topology text)
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'rebuild_wrapper';
COMMENT ON FUNCTION rebuild IS
    'Derives a topology again from its stored input, writes the rows that differ, and returns its totals.';
-- Solids from plain geometry.

CREATE FUNCTION _solids(faces bytea, tolerance float8, srid int, is_projected boolean)
RETURNS TABLE (solid int, volume float8, shells int, wkb bytea)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000 ROWS 10 AS 'MODULE_PATHNAME', 'solids_wrapper';
COMMENT ON FUNCTION _solids IS 'Internal. The rows of build_solids.';

CREATE FUNCTION build_solids(faces geometry, tolerance float8 DEFAULT 0.001)
RETURNS TABLE (solid int, volume float8, shells int, geom geometry)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    SELECT s.solid, s.volume, s.shells, ST_SetSRID(s.wkb::geometry, ST_SRID(faces))
    FROM _solids(_faces(faces, tolerance), tolerance, ST_SRID(faces), _is_projected(nullif(ST_SRID(faces), 0))) s;
END;
COMMENT ON FUNCTION build_solids IS
    'Every smallest solid that loose faces enclose, as a PolyhedralSurfaceZ that faces outward. shells is 1, and 1 more for each cavity.';

CREATE FUNCTION _unused(faces bytea, tolerance float8, srid int, is_projected boolean)
RETURNS TABLE (reason text, wkb bytea)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000 ROWS 10 AS 'MODULE_PATHNAME', 'unused_wrapper';
COMMENT ON FUNCTION _unused IS 'Internal. The rows of unused_faces.';

CREATE FUNCTION unused_faces(faces geometry, tolerance float8 DEFAULT 0.001)
RETURNS TABLE (reason text, geom geometry)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    SELECT u.reason, ST_SetSRID(u.wkb::geometry, ST_SRID(faces))
    FROM _unused(_faces(faces, tolerance), tolerance, ST_SRID(faces), _is_projected(nullif(ST_SRID(faces), 0))) u;
END;
COMMENT ON FUNCTION unused_faces IS
    'What bounds none of the solids of build_solids: a PolygonZ for each dangling_face, no_area and unresolved, and a LineStringZ for each open_edge.';

CREATE FUNCTION _volume(faces bytea) RETURNS float8
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000 AS 'MODULE_PATHNAME', 'enclosed_volume_wrapper';
COMMENT ON FUNCTION _volume IS 'Internal. The result of volume.';

CREATE FUNCTION volume(geom geometry) RETURNS float8
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN _volume(_faces(geom, 0.001::float8));
COMMENT ON FUNCTION volume IS
    'The space that closed faces enclose, less its cavities, whichever way they look. A body that is not closed is an error.';
-- Checking and triangulating plain geometry.

CREATE FUNCTION _violations(shells bytea[], srids int[], tolerance float8, planarity float8, manifold boolean)
RETURNS TABLE (code int, message text, wkb bytea)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 10000 ROWS 1 AS 'MODULE_PATHNAME', 'violations_wrapper';
COMMENT ON FUNCTION _violations IS 'Internal. The rows of validate_solid.';

-- The limits are on all shells together.
CREATE FUNCTION _shells(outer_shell geometry, cavities geometry[], tolerance float8) RETURNS bytea[]
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _check_size(ST_AsBinary(outer_shell, 'NDR') || string_agg(ST_AsBinary(c, 'NDR'), ''::bytea), _deviation(tolerance))
    FROM pg_catalog.unnest(cavities) c;
    RETURN pg_catalog.array_prepend(_faces(outer_shell, tolerance), ARRAY(SELECT _faces(c, tolerance) FROM pg_catalog.unnest(cavities) c));
END
$$;
COMMENT ON FUNCTION _shells IS 'Internal. A solid and its cavities as WKB.';

CREATE FUNCTION validate_solid(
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
COMMENT ON FUNCTION validate_solid IS
    'Checks a solid by the rules of ISO 19107, under the code numbers of val3dity. No rows means valid, or that geom is NULL. With manifold => false, a shell may touch itself.';

CREATE FUNCTION _triangles(faces bytea) RETURNS bytea
LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000 AS 'MODULE_PATHNAME', 'triangles_wrapper';
COMMENT ON FUNCTION _triangles IS 'Internal. The result of triangulate, as WKB.';

CREATE FUNCTION triangulate(geom geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN ST_SetSRID(_triangles(_faces(geom, 0.001::float8))::geometry, ST_SRID(geom));
COMMENT ON FUNCTION triangulate IS
    'Cuts faces into a TIN Z, with their own vertices and orientation. Holes stay open, and a closed surface stays closed.';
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
-- Keeping the register: the rules and the history that each commit sees to.

-- Not in the topology, where a pending trigger would keep its own transaction from dropping or indexing a table.
CREATE UNLOGGED TABLE _pending (
    settings oid NOT NULL,
    table_name text NOT NULL,
    ids bigint[] NOT NULL,
    is_exclusive boolean NOT NULL,
    role text NOT NULL,
    document text,
    noted timestamptz NOT NULL DEFAULT clock_timestamp()
);
COMMENT ON TABLE _pending IS 'Internal. The units and records that a transaction has changed. Its commit takes them out again.';

CREATE FUNCTION _settle() RETURNS trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'settle_wrapper';
COMMENT ON FUNCTION _settle IS 'Internal. Checks the rules on rights, and writes the versions of all that has changed.';

CREATE CONSTRAINT TRIGGER eabnof_register AFTER INSERT ON _pending
DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION _settle();
ALTER TABLE _pending ENABLE ALWAYS TRIGGER eabnof_register;

CREATE FUNCTION _on_record() RETURNS trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'on_record_wrapper';
COMMENT ON FUNCTION _on_record IS 'Internal. Notes the rows that a statement changed in a table of the register.';

CREATE FUNCTION _on_spatial_unit() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    changed text[] := ARRAY(
        SELECT name FROM (VALUES
            ('kind', NEW.kind IS DISTINCT FROM OLD.kind), ('surface_relation', NEW.surface_relation IS DISTINCT FROM OLD.surface_relation),
            ('official_area', NEW.official_area IS DISTINCT FROM OLD.official_area),
            ('official_volume', NEW.official_volume IS DISTINCT FROM OLD.official_volume),
            ('address', NEW.address IS DISTINCT FROM OLD.address), ('external_id', NEW.external_id IS DISTINCT FROM OLD.external_id)
        ) c (name, is_changed) WHERE is_changed);
BEGIN
    IF (NEW.id, NEW.level, NEW.name, NEW.area, NEW.volume, NEW.parent_id, NEW.geom::bytea)
       IS DISTINCT FROM (OLD.id, OLD.level, OLD.name, OLD.area, OLD.volume, OLD.parent_id, OLD.geom::bytea) THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('the id, level, name, area, volume, parent and geometry of unit "%s" follow from its source', OLD.name),
            HINT = 'Set official_area or official_volume, edit the source, or call eabnof.rename_unit.';
    ELSIF changed <> '{}' THEN
        -- Only what has changed, so that a rival's change of another column stays.
        EXECUTE format('INSERT INTO %I.unit_detail (id, %s) VALUES (($1).id, ($1).%s) ON CONFLICT (id) DO UPDATE SET (%2$s) = ROW(excluded.%s)',
                       TG_TABLE_SCHEMA, array_to_string(changed, ', '), array_to_string(changed, ', ($1).'), array_to_string(changed, ', excluded.'))
        USING NEW;
    END IF;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION _on_spatial_unit IS 'Internal. Passes an update of the view spatial_unit on to unit_detail.';

CREATE FUNCTION _add_share(sum numeric[], numerator bigint, denominator bigint) RETURNS numeric[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT ARRAY[div(n, gcd(n, d)), div(d, gcd(n, d))]
        FROM (VALUES (sum[1] * denominator + numerator * sum[2], sum[2] * denominator)) f (n, d));
COMMENT ON FUNCTION _add_share IS 'Internal. The step of _sum_of_shares.';

CREATE AGGREGATE _sum_of_shares(numerator bigint, denominator bigint) (SFUNC = _add_share, STYPE = numeric[], INITCOND = '{0, 1}');
COMMENT ON AGGREGATE _sum_of_shares(bigint, bigint) IS 'Internal. The exact sum of fractions, as a numerator and a denominator in lowest terms.';

CREATE FUNCTION upgrade_topology(topology text) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'upgrade_topology_wrapper';
COMMENT ON FUNCTION upgrade_topology IS 'Brings a topology to the newest format, which has the tables of land administration. Its history begins then.';
-- Levels, and the 2D parcels that mostly fill the first of them.

CREATE FUNCTION add_level(topology text, name text, within text DEFAULT NULL, kind text DEFAULT NULL, on_problem text DEFAULT 'error')
RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'add_level_wrapper';
COMMENT ON FUNCTION add_level IS
    'Adds a level, or replaces its rule. With within, each unit must lie inside one unit of that level. kind is a code of unit_kind. on_problem is ''error'' or ''report''.';

CREATE FUNCTION add_parcels(
    topology text, source regclass,
    unit text DEFAULT NULL, geom text DEFAULT NULL, level text DEFAULT NULL, on_problem text DEFAULT 'error')
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'add_parcels_wrapper';
COMMENT ON FUNCTION add_parcels IS
    'Brings a topology up to date with a table or view of 2D parcels, unbounded above and below, and returns the topology''s totals. They give way to the bounded units of their level.';
-- Past states.

CREATE FUNCTION _require_history(topology text, at timestamptz) RETURNS void
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'require_history_wrapper';
COMMENT ON FUNCTION _require_history IS 'Internal. Fails unless a topology keeps versions, and a time is given.';

CREATE FUNCTION units_at(topology text, at timestamptz)
RETURNS TABLE (id bigint, level text, name text, volume float8, geom geometry)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _require_history(topology, at);
    RETURN QUERY EXECUTE pg_catalog.format(
        'SELECT unit_id, level, name, volume, geom::geometry FROM %I.unit_version WHERE began <= $1 AND (ended > $1 OR ended IS NULL) ORDER BY 1',
        topology) USING at;
END
$$;
COMMENT ON FUNCTION units_at IS 'The units as they stood at a time.';

CREATE FUNCTION rights_at(topology text, at timestamptz, unit bigint DEFAULT NULL)
RETURNS TABLE (id bigint, unit_id bigint, level text, name text, ba_unit_id bigint, ba_unit text, party_id bigint, party text,
               kind text, type text, share_numerator bigint, share_denominator bigint, amount numeric, ranking int)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _require_history(topology, at);
    RETURN QUERY EXECUTE pg_catalog.format($query$
        SELECT r.rrr_id, m.unit_id, u.level, u.name, r.ba_unit_id, b.name, r.party_id, p.name,
               r.kind, r.type, r.share_numerator, r.share_denominator, r.amount, r.ranking
        FROM %1$I.rrr_version r
        JOIN %1$I.ba_unit_version b ON b.ba_unit_id = r.ba_unit_id AND tstzrange(b.began, b.ended) @> $1
        LEFT JOIN %1$I.party_version p ON p.party_id = r.party_id AND tstzrange(p.began, p.ended) @> $1
        LEFT JOIN %1$I.ba_unit_member_version m ON m.ba_unit_id = r.ba_unit_id AND tstzrange(m.began, m.ended) @> $1
        LEFT JOIN %1$I.unit_version u ON u.unit_id = m.unit_id AND tstzrange(u.began, u.ended) @> $1
        WHERE tstzrange(r.began, r.ended) @> $1 AND daterange(r.valid_from, r.valid_to, '[]') @> $1::date
          AND ($2 IS NULL OR m.unit_id = $2)
        ORDER BY 1, 2
    $query$, topology) USING at, unit;
END
$$;
COMMENT ON FUNCTION rights_at IS
    'The rights, restrictions, responsibilities and mortgages that were registered and in force at a time, once for each of their units; or those on the unit with this id.';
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
BEGIN
    piece := ST_SetSRID(ST_Force3DZ(piece, ST_ZMin(model::box3d)), srid);
    IF ST_SRID(model) NOT IN (0, srid) AND srid <> 0 THEN
        piece := (_in_srid(piece, ST_SRID(model))).geom;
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
-- Units that are drawn in a topology, with no source table.

CREATE FUNCTION _on_drawing() RETURNS trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'on_drawing_wrapper';
COMMENT ON FUNCTION _on_drawing IS 'Internal. Passes a statement on footprint_part on to the topology.';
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
COMMENT ON FUNCTION lidar_height IS 'A percentile, from 0 to 100, of the heights of the points within a footprint; NULL if there are none.';
