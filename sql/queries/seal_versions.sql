-- Records the digests of versions $1 of units and $2 of records, and forgets those of the ones that were taken back.
-- A version that has a seal keeps the digest of its beginning.
WITH digests AS (
    SELECT * FROM @topology@._version_digest WHERE is_of_unit AND id = ANY ($1)
    UNION ALL
    SELECT * FROM @topology@._version_digest WHERE NOT is_of_unit AND id = ANY ($2)
), forgotten AS (
    DELETE FROM @topology@._seal WHERE (id, is_of_unit) IN (
        SELECT unnest($1), true UNION SELECT unnest($2), false EXCEPT SELECT id, is_of_unit FROM digests)
)
INSERT INTO @topology@._seal SELECT id, is_of_unit, opening, closing FROM digests
ON CONFLICT (id, is_of_unit) DO UPDATE SET closing = excluded.closing
