-- The relation with OID $1, or else the one named $2, if the caller may read it.
SELECT c.oid
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace,
     parse_ident($2) AS name
WHERE (c.oid = $1 OR (c.relname = name[2] AND (n.nspname = name[1] OR name[1] = 'pg_temp')
                      AND (name[1] <> 'pg_temp' OR n.oid = pg_my_temp_schema())))
  AND NOT pg_is_other_temp_schema(n.oid)
  AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')
ORDER BY c.oid = $1 DESC NULLS LAST
