-- Units $2 get the kind of the first of units $1 that has one, and no other details of a former unit of their name.
DELETE FROM @topology@.unit_detail d WHERE d.id = ANY ($2) AND d.id <> ALL ($1);

INSERT INTO @topology@.unit_detail (id, kind)
SELECT heir.id, first.kind FROM unnest($2) heir (id),
     (SELECT d.kind FROM @topology@.unit_detail d WHERE d.id = ANY ($1) AND d.kind IS NOT NULL ORDER BY array_position($1, d.id) LIMIT 1) first
ON CONFLICT (id) DO UPDATE SET kind = excluded.kind
