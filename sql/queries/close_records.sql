-- Closes the versions of rows $1 of table @table@ that no longer hold: at time $2, by role $3, under document $4.
-- A column that a version lacks counts as NULL in rows $5, which statements wrote. In others it was only added to the table.
UPDATE @topology@.record_version v SET ended = greatest($2, v.began), ended_by = $3, end_document_id = $4
WHERE v.table_name = '@table@' AND v.record_id = ANY ($1) AND v.ended IS NULL AND NOT EXISTS (
    SELECT FROM @topology@.@table@ r WHERE r.id = v.record_id AND NOT EXISTS (
        SELECT FROM jsonb_each(@state@) field
        WHERE field.value <> coalesce(v.state -> field.key, CASE WHEN v.record_id IN (SELECT unnest($5)) THEN jsonb 'null' END)))
RETURNING v.id
