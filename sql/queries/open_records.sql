-- Opens a version of each of rows $1 of table @table@ that has none: at time $2, by role $3, under document $4.
INSERT INTO @topology@.record_version (table_name, record_id, state, began, began_by, begin_document_id)
SELECT '@table@', r.id, @state@, greatest($2, v.ended), $3, $4
FROM @topology@.@table@ r LEFT JOIN LATERAL (
    SELECT id, ended FROM @topology@.record_version WHERE table_name = '@table@' AND record_id = r.id ORDER BY ended DESC LIMIT 1
) v ON true
WHERE r.id = ANY ($1) AND (v.id IS NULL OR v.ended IS NOT NULL)
RETURNING id
