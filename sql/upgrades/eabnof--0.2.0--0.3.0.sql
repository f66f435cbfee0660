-- No topology is touched. The build puts each included file in its place. See docs/upgrading.md.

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

\include sql/borders.sql
