-- The columns of table $1: the name, a NULL of its type, and whether a view or a function is bound to it.
SELECT attname::text,
       format('NULL::%s%s AS %I', format_type(atttypid, atttypmod), ' COLLATE ' || nullif(attcollation, t.typcollation)::regcollation, attname),
       EXISTS (SELECT FROM pg_depend WHERE (refclassid, refobjid, refobjsubid) = ('pg_class'::regclass, attrelid, attnum))
FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped ORDER BY attnum
