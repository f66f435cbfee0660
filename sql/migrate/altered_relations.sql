-- Relations $2 of schema $1, and the views that read tables $3. A view comes before what it reads, as it does in the locks of a query.
SELECT oid FROM (
    SELECT oid, relkind = 'v' AS is_view FROM pg_class WHERE relnamespace = $1::regnamespace AND relname = ANY ($2::name[])
    UNION
    SELECT r.ev_class, true FROM pg_class c
    JOIN pg_depend d ON (d.classid, d.refclassid, d.refobjid) = ('pg_rewrite'::regclass, 'pg_class'::regclass, c.oid)
    JOIN pg_rewrite r ON r.oid = d.objid AND r.ev_type = '1'
    WHERE c.relnamespace = $1::regnamespace AND c.relname = ANY ($3::name[])
) relations ORDER BY is_view DESC, oid DESC
