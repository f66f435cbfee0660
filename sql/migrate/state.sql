-- Of topology $1: its table face if that is no view yet, as in the older formats; whether it lacks the triggers of the register
-- though the extension has them; and whether the caller may write it. This locks none of its tables.
SELECT CASE WHEN face.relkind = 'r' THEN face.oid END,
       NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = unit.oid AND tgname = 'eabnof_record_update')
           AND to_regclass('eabnof._pending') IS NOT NULL,
       has_table_privilege(claim.oid, 'INSERT, UPDATE, DELETE, TRUNCATE')
FROM pg_namespace n
JOIN pg_class face ON face.relnamespace = n.oid AND face.relname = 'face'
JOIN pg_class unit ON unit.relnamespace = n.oid AND unit.relname = 'unit'
JOIN pg_class claim ON claim.relnamespace = n.oid AND claim.relname = 'claim'
WHERE n.nspname = $1::name
