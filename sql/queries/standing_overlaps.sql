-- Forgets the pending overlaps and units outside their parents. Gives the ids of those of them that still stand,
-- each with the volume or the area that it had before, if it is an older one.
WITH pending AS (
    DELETE FROM @topology@.pending_overlap RETURNING level, unit, other_unit AS rival
), former AS (
    DELETE FROM @topology@._former_size RETURNING level, unit, other_unit AS rival, volume, area
)
SELECT p.id, former.volume, former.area
FROM (SELECT DISTINCT * FROM pending) pending LEFT JOIN former USING (level, unit, rival) JOIN @topology@.problem p USING (level, unit)
WHERE p.rejected_id IS NULL AND rival = CASE p.kind WHEN 'outside_parent' THEN '' ELSE p.other_unit END
