-- The statements that put an underscore before the name of table $1, and of the constraints and the sequence that it was made with.
-- They also take off the comments of its columns that are in script $2, as the view gets those.
SELECT statement FROM pg_class c, LATERAL (
    SELECT 1, format('COMMENT ON COLUMN %s.%I IS NULL', c.oid::regclass, attname)
    FROM pg_attribute WHERE attrelid = c.oid AND strpos($2, quote_literal(col_description(c.oid, attnum))) > 0
    UNION ALL
    SELECT 2, format('ALTER TABLE %s RENAME CONSTRAINT %I TO %I', c.oid::regclass, conname, '_' || conname)
    FROM pg_constraint WHERE conrelid = c.oid AND (conname IN (c.relname || '_pkey', 'unit_version_check') OR contype = 'n')
    UNION ALL
    SELECT 3, format('ALTER SEQUENCE %s RENAME TO %I', pg_get_serial_sequence(c.oid::regclass::text, 'id'), '_' || c.relname || '_id_seq')
    UNION ALL
    SELECT 4, format('ALTER TABLE %s RENAME TO %I', c.oid::regclass, '_' || c.relname)
) s (step, statement) WHERE c.oid = $1 ORDER BY step
