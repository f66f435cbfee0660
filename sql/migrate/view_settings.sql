-- The statements that give view $2 what table $1 has for its columns $3: the privileges on single columns, the comments that
-- are not in script $4, and the owner. That owner must be able to read what the view reads.
SELECT format('GRANT %s (%I) ON %s TO %s%s', g.privilege_type, attname, $2,
              CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE g.grantee::regrole::text END, CASE WHEN g.is_grantable THEN ' WITH GRANT OPTION' END)
FROM pg_attribute, aclexplode(attacl) g WHERE attrelid = $1 AND attname = ANY ($3::name[])
UNION ALL
SELECT format('COMMENT ON %s IS %L', CASE objsubid WHEN 0 THEN 'VIEW ' || $2 ELSE format('COLUMN %s.%I', $2, attname) END, description)
FROM pg_description LEFT JOIN pg_attribute ON (attrelid, attnum) = (objoid, objsubid)
WHERE (classoid, objoid) = ('pg_class'::regclass, $1) AND (objsubid = 0 OR attname = ANY ($3::name[])) AND strpos($4, quote_literal(description)) = 0
UNION ALL
SELECT format('GRANT SELECT ON %1$s._chunk, %1$s._face TO %2$s; ALTER VIEW %3$s OWNER TO %2$s', relnamespace::regnamespace, relowner::regrole, $2)
FROM pg_class WHERE oid = $1 AND pg_get_userbyid(relowner) <> current_user
