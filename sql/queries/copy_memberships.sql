-- Units $2 take the place of units $1 in table @table@, with the other values of the first of those.
-- One that has the name, and so the id, of a former unit takes nothing from that.
DELETE FROM @topology@.@table@ m WHERE m.unit_id = ANY ($2) AND m.unit_id <> ALL ($1);

INSERT INTO @topology@.@table@ (unit_id, @columns@)
SELECT DISTINCT ON (m.@parent@, heir.id) heir.id, @columns@ FROM @topology@.@table@ m, unnest($2) heir (id)
WHERE m.unit_id = ANY ($1) ORDER BY m.@parent@, heir.id, array_position($1, m.unit_id)
ON CONFLICT (@parent@, unit_id) DO NOTHING;

DELETE FROM @topology@.@table@ m WHERE m.unit_id = ANY ($1) AND m.unit_id <> ALL ($2)
