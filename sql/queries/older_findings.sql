-- What the kernel has found wrong with units $1, $2, less the overlaps that are pending.
SELECT level, unit, other_unit, source, source_key, other_source, other_source_key
FROM @topology@.problem
WHERE rejected_id IS NULL AND (level, unit) IN (SELECT * FROM unnest($1, $2))
  AND (other_unit IS NULL OR (level, unit, other_unit) NOT IN (SELECT level, unit, other_unit FROM @topology@.pending_overlap))
