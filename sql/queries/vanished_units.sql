-- Those of units $1 that are gone, or have lost all their space since their last version; and whether they are gone.
SELECT given.id, u.id IS NULL
FROM unnest($1) given (id) LEFT JOIN @topology@.unit u ON u.id = given.id
WHERE NOT EXISTS (SELECT FROM @topology@._unit_shape s WHERE s.unit_id = u.id AND s.shape IS NOT NULL)
  AND (u.id IS NULL OR EXISTS (SELECT FROM @topology@._unit_version v WHERE v.unit_id = u.id AND v.ended IS NULL AND v.shape IS NOT NULL))
