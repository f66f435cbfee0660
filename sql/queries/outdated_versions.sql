-- The current versions of units $1 that no longer hold. The chunks of units $2 have changed.
-- Shapes that are stored in different ways are compared as geometry, which takes longer.
SELECT v.id FROM unnest($1) given (id),
LATERAL (SELECT * FROM @topology@._unit_version WHERE unit_id = given.id ORDER BY number DESC LIMIT 1) v
WHERE v.ended IS NULL AND NOT EXISTS (
    SELECT FROM @topology@.unit u JOIN @topology@._unit_shape s ON s.unit_id = u.id LEFT JOIN @topology@.unit_detail d ON d.id = u.id
    WHERE u.id = v.unit_id AND (u.level, u.name, jsonb_strip_nulls(to_jsonb(d.*)) - 'id') IS NOT DISTINCT FROM (v.level, v.name, v.details)
      AND CASE WHEN s.cell_bits IS NOT DISTINCT FROM v.cell_bits THEN s.shape IS NOT DISTINCT FROM v.shape AND (s.cell_bits IS NULL OR u.id <> ALL ($2))
               ELSE @topology@._geom('skin', u.id, s.shape, s.cell_bits)::bytea
                    = @topology@._version_geom(u.id, v.number, v.shape, v.cell_bits)::bytea END)
