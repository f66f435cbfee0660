-- Records the chunks of the skins of units $1 for the next version of each, and gives the units that had any to record.
-- It looks at chunks $2; and at all of a unit whose latest version has other cells, or of every unit if $3.
WITH units AS (
    SELECT u.id, $3 OR v.cell_bits IS DISTINCT FROM s.cell_bits AS is_unsure
    FROM unnest($1) u (id)
    LEFT JOIN @topology@._unit_shape s ON s.unit_id = u.id
    LEFT JOIN LATERAL (SELECT cell_bits FROM @topology@._unit_version WHERE unit_id = u.id ORDER BY number DESC LIMIT 1) v ON true
), suspects AS (
    SELECT unnest($2) AS id
    UNION SELECT c.id FROM units u JOIN @topology@._chunk c ON (c.owner, c.figure) = (u.id, 'skin') WHERE is_unsure
    UNION SELECT chunk_id FROM units u JOIN @topology@._chunk_version v ON v.unit_id = u.id AND removed IS NULL WHERE is_unsure
), changed AS MATERIALIZED (
    SELECT s.id, v.id AS version_id, o.unit_id, c.data,
           (SELECT coalesce(max(number), 0) + 1 FROM @topology@._unit_version WHERE unit_id = o.unit_id) AS number
    FROM suspects s LEFT JOIN @topology@._chunk c ON c.id = s.id
    LEFT JOIN @topology@._chunk_version v ON v.chunk_id = s.id AND v.removed IS NULL,
    coalesce(c.owner, v.unit_id) o (unit_id)
    WHERE c.data IS DISTINCT FROM v.data AND (o.unit_id IN (SELECT unnest($1))) IS TRUE
), closed AS (
    UPDATE @topology@._chunk_version v SET removed = c.number FROM changed c WHERE v.id = c.version_id
), opened AS (
    INSERT INTO @topology@._chunk_version (unit_id, chunk_id, added, data)
    SELECT unit_id, id, number, data FROM changed WHERE data IS NOT NULL ORDER BY 1, 2
)
SELECT DISTINCT unit_id FROM changed
