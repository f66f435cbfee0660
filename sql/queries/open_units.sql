-- Opens a version of each of units $1 that has none: at time $2, by role $3, under document $4.
INSERT INTO @topology@._unit_version (unit_id, level, name, z_min, z_max, volume, area, details, number, cell_bits, shape, began, began_by, begin_document_id)
SELECT u.id, u.level, u.name, s.z_min, s.z_max, measured.volume, measured.area, jsonb_strip_nulls(to_jsonb(d.*)) - 'id',
       coalesce(v.number, 0) + 1, s.cell_bits, s.shape, greatest($2, v.ended), $3, $4
FROM @topology@.unit u
JOIN @topology@._unit_shape s ON s.unit_id = u.id
JOIN @topology@.unit_shape measured ON measured.id = s.id
LEFT JOIN @topology@.unit_detail d ON d.id = u.id
LEFT JOIN LATERAL (SELECT number, ended FROM @topology@._unit_version WHERE unit_id = u.id ORDER BY number DESC LIMIT 1) v ON true
WHERE u.id = ANY ($1) AND (v.number IS NULL OR v.ended IS NOT NULL)
RETURNING id
