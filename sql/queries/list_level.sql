-- Lists level $1 if it is new. If $2, its units are parcels unless it says otherwise.
-- Citus gives a worker no values of a 32-bit sequence, so that of a distributed topology, or of its dump, is of no use.
INSERT INTO @topology@.level (id, name) SELECT (SELECT coalesce(max(id), 0) + 1 FROM @topology@.level), $1
WHERE NOT EXISTS (SELECT FROM @topology@.level WHERE name = $1);
UPDATE @topology@.level l SET kind = code FROM @topology@.unit_kind WHERE $2 AND l.name = $1 AND kind IS NULL AND code = 'parcel'
