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
