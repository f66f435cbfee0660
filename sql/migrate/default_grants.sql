-- The statements that revoke what default privileges have given to others on the new relations $2 of schema $1.
SELECT DISTINCT format('REVOKE ALL ON %s FROM %s', c.oid::regclass, CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE g.grantee::regrole::text END)
FROM pg_class c, aclexplode(c.relacl) g
WHERE c.relnamespace = $1::regnamespace AND c.relname = ANY ($2::name[]) AND g.grantee <> c.relowner
