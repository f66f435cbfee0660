-- Those of versions $1 of rights and of memberships that began or ended at time $2 or later, under no accepted document.
SELECT DISTINCT format('%s %s', v.table_name, v.record_id)
FROM @topology@.record_version v, LATERAL (VALUES (v.began, v.begin_document_id), (v.ended, v.end_document_id)) step (at, document_id)
WHERE v.id = ANY ($1) AND v.table_name IN ('rrr', 'mortgage_right', 'ba_unit_member', 'party_member') AND step.at >= $2
  AND NOT EXISTS (SELECT FROM @topology@.document d WHERE d.id = step.document_id AND d.accepted IS NOT NULL)
  AND (v.table_name <> 'ba_unit_member' OR EXISTS (SELECT FROM @topology@.rrr r WHERE r.ba_unit_id = (v.state ->> 'ba_unit_id')::int8))
ORDER BY 1
