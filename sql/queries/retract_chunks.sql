-- Takes back the chunks that were recorded for versions of units $1 which are gone again.
DELETE FROM @topology@._chunk_version c WHERE unit_id = ANY ($1)
AND added > (SELECT coalesce(max(number), 0) FROM @topology@._unit_version WHERE unit_id = c.unit_id);
UPDATE @topology@._chunk_version c SET removed = NULL WHERE unit_id = ANY ($1)
AND removed > (SELECT coalesce(max(number), 0) FROM @topology@._unit_version WHERE unit_id = c.unit_id)
