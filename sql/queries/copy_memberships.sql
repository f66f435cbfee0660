-- Units $2 take the place of units $1: in their BA units and groups, and with the kind of the first that has details.
-- One that has the name, and so the id, of a former unit takes nothing from that.
DELETE FROM @topology@.ba_unit_member WHERE unit_id = ANY ($2) AND unit_id <> ALL ($1);
DELETE FROM @topology@.unit_group_member WHERE unit_id = ANY ($2) AND unit_id <> ALL ($1);
DELETE FROM @topology@.unit_detail WHERE id = ANY ($2) AND id <> ALL ($1);

INSERT INTO @topology@.ba_unit_member (ba_unit_id, unit_id)
SELECT DISTINCT m.ba_unit_id, heir FROM @topology@.ba_unit_member m, unnest($2) heir WHERE m.unit_id = ANY ($1) ORDER BY 1, 2
ON CONFLICT DO NOTHING;
DELETE FROM @topology@.ba_unit_member WHERE unit_id = ANY ($1) AND unit_id <> ALL ($2);

INSERT INTO @topology@.unit_group_member (unit_group_id, unit_id)
SELECT DISTINCT m.unit_group_id, heir FROM @topology@.unit_group_member m, unnest($2) heir WHERE m.unit_id = ANY ($1) ORDER BY 1, 2
ON CONFLICT DO NOTHING;
DELETE FROM @topology@.unit_group_member WHERE unit_id = ANY ($1) AND unit_id <> ALL ($2);

INSERT INTO @topology@.unit_detail (id, kind)
SELECT heir, kind FROM unnest($2) heir,
     (SELECT kind FROM @topology@.unit_detail WHERE id = ANY ($1) AND kind IS NOT NULL ORDER BY array_position($1, id) LIMIT 1) first
ON CONFLICT (id) DO UPDATE SET kind = excluded.kind
