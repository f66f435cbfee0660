-- The statements that put each identity in schema $1 past the ids of its range that are or were in use. That of unit comes last.
-- The pieces of a surface have even ids.
SELECT format('SELECT setval(%1$s, greatest(%2$s, pg_sequence_last_value(%1$s), max(id))) FROM (%3$s) used (id) WHERE id BETWEEN %4$s AND %5$s',
              seqrelid, seqmin + (c.relname = 'surface_piece')::int,
              format('SELECT %I FROM %s', a.attname, c.oid::regclass) || CASE
                  WHEN c.relname = 'unit' THEN format(' UNION ALL SELECT id FROM %s.former_unit', $1)
                  ELSE format(' UNION ALL SELECT record_id FROM %s.record_version WHERE table_name = %L', $1, c.relname) END,
              seqmin, seqmax)
FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attidentity <> '' AND a.atttypid = 'int8'::regtype AND NOT a.attisdropped
JOIN pg_depend d ON (d.refclassid, d.refobjid, d.refobjsubid, d.deptype) = ('pg_class'::regclass, c.oid, a.attnum, 'i')
JOIN pg_sequence ON d.classid = 'pg_class'::regclass AND seqrelid = d.objid
WHERE c.relnamespace = $1::regnamespace AND seqmin >> 48 > 0 AND pg_has_role(c.relowner, 'USAGE')
ORDER BY c.relname = 'unit'
