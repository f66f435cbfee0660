-- Forgets the pending overlaps and units outside their parents, and gives the ids of those of them that still stand.
WITH pending AS (
    DELETE FROM @topology@.pending_overlap RETURNING level, unit, other_unit AS rival
)
SELECT id FROM (SELECT DISTINCT * FROM pending) pending JOIN @topology@.problem USING (level, unit)
WHERE rejected_id IS NULL AND rival = CASE kind WHEN 'outside_parent' THEN '' ELSE other_unit END
