-- What cannot follow table $1 behind its view, each as a sentence. The table loses columns $2, and columns $3 no longer hold
-- the value of each row. It gains columns $4. Indexes $5 are made again.
WITH changed AS (
    SELECT attnum, attname, attname = ANY ($2::name[]) AS is_lost FROM pg_attribute
    WHERE attrelid = $1 AND NOT attisdropped AND attname = ANY (($2 || $3)::name[])
)
SELECT format('Table %s has row security, which a view would pass by.', $1::regclass) FROM pg_class WHERE oid = $1 AND relrowsecurity
UNION
SELECT format('Table %s inherits from %s.', inhrelid::regclass, inhparent::regclass) FROM pg_inherits WHERE $1 IN (inhrelid, inhparent)
UNION
SELECT format('The %s uses the row type of %s.', pg_describe_object(classid, objid, objsubid), $1::regclass)
FROM pg_class c JOIN pg_type t ON t.oid = c.reltype
JOIN pg_depend d ON d.refclassid = t.tableoid AND d.refobjid IN (t.oid, t.typarray) AND d.deptype = 'n'
WHERE c.oid = $1
UNION
SELECT format('The %s uses column %s, which is no longer stored as it was.', pg_describe_object(classid, objid, objsubid), attname)
FROM changed JOIN pg_depend d ON (d.refclassid, d.refobjid, d.refobjsubid) = ('pg_class'::regclass, $1, attnum)
WHERE CASE classid
    WHEN 'pg_proc'::regclass THEN false
    WHEN 'pg_rewrite'::regclass THEN (SELECT ev_type <> '1' FROM pg_rewrite WHERE oid = objid)
    WHEN 'pg_statistic_ext'::regclass THEN is_lost
    WHEN 'pg_constraint'::regclass THEN (SELECT contype <> 'n' FROM pg_constraint WHERE oid = objid)
    WHEN 'pg_class'::regclass THEN objid <> ALL ($5) AND (is_lost OR NOT EXISTS (SELECT FROM pg_index WHERE indexrelid = objid AND NOT indisunique))
    ELSE true END
UNION
-- PostgreSQL does not know which columns the body of a function reads.
SELECT format('The function of %s names column %s, which is no longer stored as it was.', pg_describe_object(t.tableoid, t.oid, 0), attname)
FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid
JOIN pg_attribute a ON a.attrelid = t.tgrelid AND NOT a.attisdropped AND a.attname = ANY (($2 || $3 || $4)::name[])
WHERE t.tgrelid = $1 AND NOT t.tgisinternal
  AND p.prosrc ~* (CASE WHEN coalesce(t.tgoldtable, t.tgnewtable) IS NULL THEN '\m(new|old)\s*\.\s*"?' ELSE '\m' END || attname || '\M')
ORDER BY 1
