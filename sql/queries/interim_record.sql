-- Gives row $1 of table $5 a version with state $6: at time $2, by role $3, under document $4.
WITH current AS (
    SELECT id, state, greatest($2, began) AS until FROM @topology@.record_version WHERE table_name = $5 AND record_id = $1 AND ended IS NULL
), closed AS (
    UPDATE @topology@.record_version v SET ended = c.until, ended_by = $3, end_document_id = $4
    FROM current c WHERE v.id = c.id AND c.state <> $6::jsonb RETURNING v.id
), opened AS (
    INSERT INTO @topology@.record_version (table_name, record_id, state, began, began_by, begin_document_id)
    SELECT $5, $1, $6::jsonb, greatest($2, (SELECT max(until) FROM current)), $3, $4
    WHERE NOT EXISTS (SELECT FROM current WHERE state = $6::jsonb) RETURNING id
)
TABLE closed UNION ALL TABLE opened
