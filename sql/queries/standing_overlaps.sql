-- Forgets the pending overlaps, and gives those of them that still stand.
WITH pending AS (
    DELETE FROM @topology@.pending_overlap RETURNING level, unit, other_unit
)
SELECT source, source_key, unit, other_source, other_source_key, other_unit, volume,
       @postgis@.ST_X(geom), @postgis@.ST_Y(geom), @postgis@.ST_Z(geom)
FROM (SELECT DISTINCT * FROM pending) pending JOIN @topology@.problem USING (level, unit, other_unit)
WHERE rejected_id IS NULL
