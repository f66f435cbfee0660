-- The rows of table @table@ that differ from their current version, in the columns that both have.
SELECT coalesce(r.id, v.record_id) FROM @topology@.@table@ r
FULL JOIN (SELECT * FROM @topology@.record_version WHERE table_name = '@table@' AND ended IS NULL) v ON v.record_id = r.id
WHERE r.id IS NULL OR v.id IS NULL OR EXISTS (SELECT FROM jsonb_each(@state@) field WHERE field.value <> v.state -> field.key)
ORDER BY 1
