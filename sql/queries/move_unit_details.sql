-- Unit $2 takes over all details and required relationships of unit $1.
DELETE FROM @topology@.unit_detail WHERE id = $2;
UPDATE @topology@.unit_detail SET id = $2 WHERE id = $1;
UPDATE @topology@.required_relationship SET unit_id = $2 WHERE unit_id = $1 AND other_id <> $2;
UPDATE @topology@.required_relationship SET other_id = $2 WHERE other_id = $1 AND unit_id <> $2
