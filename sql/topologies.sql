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

CREATE VIEW topologies AS SELECT t.*, (_unit(t.srid, false)).name AS length_unit FROM _topologies() t;
COMMENT ON VIEW topologies IS 'The topologies of this database. The settings are NULL for one that you may not read.';

GRANT SELECT ON _settings_tables, topologies TO PUBLIC;
