-- Those of documents $1 that are gone, though the history cites them.
WITH gone AS MATERIALIZED (
    SELECT v.record_id AS id, v.state ->> 'reference' AS reference FROM @topology@.record_version v
    WHERE v.table_name = 'document' AND v.record_id = ANY ($1) AND v.ended IS NULL
      AND NOT EXISTS (SELECT FROM @topology@.document d WHERE d.id = v.record_id)
)
SELECT format('document "%s" (id %s) would vanish, but the history cites it', gone.reference, gone.id) FROM gone
WHERE gone.id IN (
    SELECT unnest(ARRAY[v.begin_document_id, v.end_document_id, CASE v.table_name WHEN 'rrr' THEN (v.state ->> 'document_id')::int8 END])
    FROM @topology@.record_version v WHERE v.table_name <> 'document'
    UNION ALL SELECT unnest(ARRAY[v.begin_document_id, v.end_document_id]) FROM @topology@._unit_version v
    UNION ALL SELECT l.document_id FROM @topology@.lineage l)
ORDER BY gone.id
