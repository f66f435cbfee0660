-- For each of versions $1 that has ended under no accepted document, and whose unit carries rights: its id, whether the data is of the old
-- skin, whether it is a chunk, and the data. The new skin includes those of the heirs of splits at times $2. Shared chunks are left out.
WITH ended AS MATERIALIZED (
    SELECT v.id, v.unit_id, v.number, v.cell_bits, v.shape FROM @topology@._unit_version v
    WHERE v.id = ANY ($1) AND v.ended IS NOT NULL
      AND NOT EXISTS (SELECT FROM @topology@.document d WHERE d.id = v.end_document_id AND d.accepted IS NOT NULL)
      AND EXISTS (SELECT FROM @topology@.ba_unit_member m JOIN @topology@.rrr r ON r.ba_unit_id = m.ba_unit_id WHERE m.unit_id = v.unit_id)
), heirs AS MATERIALIZED (
    SELECT e.id, e.unit_id AS origin, e.number AS origin_number, v.unit_id, v.cell_bits, v.shape FROM ended e, LATERAL (
        WITH RECURSIVE heir (id) AS (
            SELECT e.unit_id UNION SELECT l.into_id FROM heir JOIN @topology@.lineage l ON l.from_id = heir.id AND l.recorded = ANY ($2)
        ) TABLE heir
    ) heir, LATERAL (SELECT * FROM @topology@._unit_version WHERE unit_id = heir.id ORDER BY number DESC LIMIT 1) v
    WHERE v.ended IS NULL
)
SELECT id, true, false, shape FROM ended WHERE cell_bits IS NULL AND shape IS NOT NULL
UNION ALL
SELECT e.id, true, true, c.data FROM ended e JOIN @topology@._chunk_version c ON c.unit_id = e.unit_id AND c.added <= e.number AND c.removed > e.number
UNION ALL
SELECT id, false, false, shape FROM heirs WHERE cell_bits IS NULL AND shape IS NOT NULL
UNION ALL
SELECT h.id, false, true, c.data FROM heirs h JOIN @topology@._chunk_version c ON c.unit_id = h.unit_id AND c.removed IS NULL
WHERE h.unit_id <> h.origin OR c.added > h.origin_number
