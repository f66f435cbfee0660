-- The units that differ from their current version.
SELECT coalesce(u.id, v.unit_id)
FROM @topology@.unit_3d u LEFT JOIN @topology@.unit_detail d ON d.id = u.id
FULL JOIN (SELECT * FROM @topology@.unit_version WHERE ended IS NULL) v ON v.unit_id = u.id
WHERE (u.level, u.name, u.geom::bytea, jsonb_strip_nulls(to_jsonb(d.*)) - 'id') IS DISTINCT FROM (v.level, v.name, v.geom::bytea, v.details)
ORDER BY 1
