-- The views, materialized views and SQL functions that are bound to tables $1, with the owner of each.
SELECT DISTINCT p.oid IS NOT NULL, coalesce(p.oid, v.oid), coalesce(p.proowner, v.relowner),
       CASE WHEN p.oid IS NULL THEN pg_describe_object('pg_class'::regclass, v.oid, 0) ELSE pg_describe_object(d.classid, p.oid, 0) END
FROM pg_depend d
LEFT JOIN pg_proc p ON (p.tableoid, p.oid) = (d.classid, d.objid)
LEFT JOIN pg_rewrite r ON (r.tableoid, r.oid) = (d.classid, d.objid) AND r.ev_type = '1'
LEFT JOIN pg_class v ON v.oid = r.ev_class
WHERE d.refclassid = 'pg_class'::regclass AND d.refobjid = ANY ($1) AND coalesce(p.oid, v.oid) IS NOT NULL
ORDER BY 1, 2
