-- What the register allows, though it may be a mistake. Under strict rules, a commit may add none of it.
-- Each row is about one row of a table, its subject. A commit asks for some subjects, so each branch must be quick for one.
-- A recursion for each row would look so dear to the planner that it compiled the whole query, which takes seconds.

CREATE VIEW @topology@._irregularity AS
SELECT 'no_rights'::text AS kind, 'ba_unit'::text AS subject, b.id AS subject_id, NULL::bigint AS detail_id, b.id AS ba_unit_id,
       format('BA unit "%s" has no rights', b.name) AS message
FROM @topology@.ba_unit b WHERE NOT EXISTS (SELECT FROM @topology@.rrr r WHERE r.ba_unit_id = b.id AND r.kind = 'right')
UNION ALL
SELECT 'no_units', 'ba_unit', b.id, NULL, b.id, format('BA unit "%s" has no units', b.name)
FROM @topology@.ba_unit b WHERE NOT EXISTS (SELECT FROM @topology@.ba_unit_member m WHERE m.ba_unit_id = b.id)
UNION ALL
SELECT 'lapsed_title', 'ba_unit', b.id, NULL, b.id, format('the title to BA unit "%s" has ended, and none is in force', b.name)
FROM @topology@.ba_unit b
WHERE EXISTS (
    SELECT FROM @topology@.rrr ended
    WHERE ended.ba_unit_id = b.id AND ended.kind = 'right'
      AND ended.valid_to < (SELECT timezone(time_zone, now())::date FROM @topology@.register_settings)
      AND NOT EXISTS (SELECT FROM @topology@._rrr_in_force r
                      WHERE r.ba_unit_id = ended.ba_unit_id AND r.kind = 'right' AND (r.type = 'ownership' OR ended.type <> 'ownership')))
UNION ALL
SELECT 'seller_not_ended', 'ba_unit', b.id, seller.id, b.id,
       format('ownership %s of BA unit "%s" has no share and no end, though a later one came under another document', seller.id, b.name)
FROM @topology@.ba_unit b JOIN @topology@._rrr_in_force seller ON seller.ba_unit_id = b.id
WHERE (seller.kind, seller.type) = ('right', 'ownership') AND seller.share_numerator IS NULL AND seller.share_check AND EXISTS (
    SELECT FROM @topology@._rrr_in_force buyer
    WHERE buyer.ba_unit_id = b.id AND (buyer.kind, buyer.type) = ('right', 'ownership') AND buyer.share_check
      AND buyer.valid_from > coalesce(seller.valid_from, '-infinity') AND buyer.document_id IS DISTINCT FROM seller.document_id)
UNION ALL
SELECT 'negative_terms', 'ba_unit', b.id, r.id, b.id, format('mortgage %s on BA unit "%s" has a negative amount or ranking', r.id, b.name)
FROM @topology@.ba_unit b JOIN @topology@.rrr r ON r.ba_unit_id = b.id WHERE r.amount < 0 OR r.ranking < 0
UNION ALL
SELECT 'same_ranking', 'ba_unit', b.id, s.ranking, b.id,
       format('the shares of the mortgages of ranking %s on BA unit "%s" sum to more than 1', s.ranking, b.name)
FROM @topology@.ba_unit b JOIN (
    SELECT ba_unit_id, ranking FROM @topology@._rrr_in_force WHERE kind = 'mortgage' AND share_check AND ranking IS NOT NULL
    GROUP BY ba_unit_id, ranking HAVING round(sum(share_numerator::numeric / share_denominator), 12) > 1
) s ON s.ba_unit_id = b.id
UNION ALL
SELECT CASE WHEN r.ba_unit_id <> b.id THEN 'mortgage_on_other_ba_unit' ELSE 'mortgage_on_ended_right' END, 'ba_unit', b.id, l.id, b.id,
       format('mortgage %s on BA unit "%s" rests on right %s, which %s', m.id, b.name, r.id,
              CASE WHEN r.ba_unit_id <> b.id THEN 'is of another BA unit' ELSE 'has ended' END)
FROM @topology@.ba_unit b
JOIN @topology@._rrr_in_force m ON m.ba_unit_id = b.id
JOIN @topology@.mortgage_right l ON l.mortgage_id = m.id
JOIN @topology@.rrr r ON r.id = l.right_id
WHERE r.ba_unit_id <> b.id OR r.valid_to < (SELECT timezone(time_zone, now())::date FROM @topology@.register_settings)
UNION ALL
SELECT 'double_title', 'unit', u.id, other.ba_unit_id, b.id,
       format('unit "%s" of level "%s" is owned through BA unit "%s", and through BA unit %s too', u.name, u.level, b.name, other.ba_unit_id)
FROM @topology@.unit u
JOIN @topology@.ba_unit_member m ON m.unit_id = u.id
JOIN @topology@.ba_unit b ON b.id = m.ba_unit_id
JOIN @topology@.ba_unit_member other ON other.unit_id = u.id AND other.ba_unit_id > m.ba_unit_id
WHERE coalesce((SELECT d.kind FROM @topology@.unit_detail d WHERE d.id = u.id), (SELECT l.kind FROM @topology@.level l WHERE l.name = u.level))
      IS DISTINCT FROM 'shared_building_unit'
  AND EXISTS (SELECT FROM @topology@._rrr_in_force r WHERE r.ba_unit_id = m.ba_unit_id AND (r.kind, r.type) = ('right', 'ownership'))
  AND EXISTS (SELECT FROM @topology@._rrr_in_force r WHERE r.ba_unit_id = other.ba_unit_id AND (r.kind, r.type) = ('right', 'ownership'))
UNION ALL
SELECT 'undocumented_loss', 'unit', v.unit_id, v.id, NULL,
       format('unit "%s" of level "%s" carries rights, and lost space with no document', v.name, v.level)
FROM @topology@._unit_version v
WHERE v.has_lost_space AND v.end_document_id IS NULL AND NOT EXISTS (
    SELECT FROM @topology@._unit_version later
    WHERE later.unit_id = v.unit_id AND later.number > v.number AND (later.end_document_id IS NOT NULL OR later.has_lost_space))
UNION ALL
SELECT 'shed_burden', 'unit', u.id, r.id, b.id,
       format('unit "%s" of level "%s" left BA unit "%s" with no document, and so is free of %s %s', u.name, u.level, b.name, r.kind, r.id)
FROM @topology@.record_version m
JOIN @topology@.unit u ON u.id = (m.state ->> 'unit_id')::bigint
JOIN @topology@.ba_unit b ON b.id = (m.state ->> 'ba_unit_id')::bigint
JOIN @topology@._rrr_in_force r ON r.ba_unit_id = b.id AND r.kind IN ('mortgage', 'restriction')
WHERE m.table_name = 'ba_unit_member' AND m.ended IS NOT NULL AND m.end_document_id IS NULL
  AND EXISTS (SELECT FROM @topology@.record_version v WHERE v.table_name = 'rrr' AND v.record_id = r.id AND v.began < m.ended)
  AND EXISTS (SELECT FROM @topology@._unit_version v WHERE v.unit_id = u.id AND tstzrange(v.began, v.ended) @> m.ended)
  AND NOT EXISTS (SELECT FROM @topology@.record_version later
                  WHERE later.table_name = 'ba_unit_member' AND (later.state ->> 'unit_id')::bigint = u.id
                    AND later.state -> 'ba_unit_id' = m.state -> 'ba_unit_id' AND later.id > m.id)
  AND NOT EXISTS (SELECT FROM @topology@.ba_unit_member n JOIN @topology@._rrr_in_force carried ON carried.ba_unit_id = n.ba_unit_id
                  WHERE n.unit_id = u.id AND (carried.kind, carried.type, carried.party_id) IS NOT DISTINCT FROM (r.kind, r.type, r.party_id))
UNION ALL
SELECT 'reused_name', 'unit', u.id, later.id, NULL,
       format('unit "%s" of level "%s" has the name, and so the id and the history, of a former unit that had other space', u.name, u.level)
FROM @topology@.unit u
JOIN @topology@._unit_version later ON later.unit_id = u.id AND later.number > 1
JOIN @topology@._unit_version former ON former.unit_id = u.id AND former.number = later.number - 1
WHERE CASE WHEN former.ended < later.began THEN (
    (former.z_min, former.z_max) IS NOT DISTINCT FROM (later.z_min, later.z_max) AND abs(former.area - later.area) <= 0.01 * later.area
    AND ST_HausdorffDistance(ST_Envelope(ST_GeomFromTWKB(former.shape)), ST_Envelope(ST_GeomFromTWKB(later.shape))) <= 0.01 * sqrt(later.area)
) IS NOT TRUE END
UNION ALL
SELECT 'stale_official_measure', 'unit', d.id, NULL, NULL,
       format('the %s of unit "%s" of level "%s" has changed since its official value, %s, was set', m.name, v.name, v.level, m.official)
FROM @topology@.unit_detail d
JOIN @topology@._unit_version v ON v.unit_id = d.id AND v.ended IS NULL,
LATERAL (VALUES ('area', d.official_area, v.area), ('volume', d.official_volume, v.volume)) m (name, official, measured)
WHERE abs(m.official - m.measured) > 0.01 * m.measured AND EXISTS (
    SELECT FROM @topology@._unit_version earlier
    WHERE earlier.unit_id = d.id AND earlier.details -> ('official_' || m.name) = v.details -> ('official_' || m.name)
      AND abs(CASE m.name WHEN 'area' THEN earlier.area ELSE earlier.volume END - m.measured) > 0.01 * m.measured)
UNION ALL
SELECT 'party_cycle', 'party', p.id, NULL, p.ba_unit_id, format('party %s is a member or an owner of itself, directly or through others', p.id)
FROM @topology@.party p WHERE p.id = ANY (ARRAY(
    WITH RECURSIVE link AS NOT MATERIALIZED (
        SELECT m.group_id AS party_id, m.party_id AS behind FROM @topology@.party_member m
        UNION ALL
        SELECT o.id, r.party_id FROM @topology@.party o JOIN @topology@._rrr_in_force r ON r.ba_unit_id = o.ba_unit_id
        WHERE (r.kind, r.type) = ('right', 'ownership')
    ), chain AS (
        SELECT l.party_id, l.behind FROM link l JOIN @topology@.party onward ON onward.id = l.behind
        WHERE onward.ba_unit_id IS NOT NULL OR EXISTS (SELECT FROM @topology@.party_member m WHERE m.group_id = onward.id)
        UNION SELECT c.party_id, l.behind FROM chain c JOIN link l ON l.party_id = c.behind
    ) SELECT c.party_id FROM chain c WHERE c.behind = c.party_id))
UNION ALL
SELECT 'unit_group_cycle', 'unit_group', g.id, NULL, NULL, format('unit group "%s" lies within itself, through others', g.name)
FROM @topology@.unit_group g WHERE g.id = ANY (ARRAY(
    WITH RECURSIVE chain AS (
        SELECT o.id, o.parent_id AS above FROM @topology@.unit_group o WHERE o.parent_id IS NOT NULL
        UNION SELECT c.id, o.parent_id FROM chain c JOIN @topology@.unit_group o ON o.id = c.above
    ) SELECT c.id FROM chain c WHERE c.above = c.id))
UNION ALL
SELECT 'contradicted_relationship', 'required_relationship', r.id, NULL, NULL,
       format('"%s" %s "%s" is required, but %s', coalesce(a.name, 'unit ' || r.unit_id), r.relation, coalesce(b.name, 'unit ' || r.other_id),
              coalesce('the geometry says ' || g.relation, 'one of them is gone'))
FROM @topology@.required_relationship r
LEFT JOIN @topology@.unit_3d a ON a.id = r.unit_id
LEFT JOIN @topology@.unit_3d b ON b.id = r.other_id
CROSS JOIN LATERAL (
    SELECT count(*) FILTER (WHERE unit_id = r.unit_id) AS own, count(*) FILTER (WHERE unit_id = r.other_id) AS others,
           count(*) - count(DISTINCT volume_id) AS shared
    FROM @topology@.unit_volume WHERE unit_id IN (r.unit_id, r.other_id)
) v
CROSS JOIN LATERAL (
    SELECT CASE WHEN v.own = 0 OR v.others = 0 THEN NULL
                WHEN v.shared = v.own AND v.shared = v.others THEN 'equals'
                WHEN v.shared = v.own THEN 'within'
                WHEN v.shared = v.others THEN 'contains'
                WHEN v.shared > 0 THEN 'overlaps'
                WHEN EXISTS (SELECT FROM @topology@.adjacency n WHERE (n.unit_id, n.neighbour_id) = (a.id, b.id)) THEN 'touches'
                WHEN a.level <> b.level AND ST_3DDWithin(a.geom, b.geom, 0.0001::float8) THEN 'touches'
                ELSE 'disjoint' END AS relation
) g
WHERE g.relation IS DISTINCT FROM r.relation AND NOT (g.relation IS NOT DISTINCT FROM 'equals' AND r.relation IN ('within', 'contains'));
COMMENT ON VIEW @topology@._irregularity IS 'Internal. The irregularities of the register. The kind, the subject and the detail tell one from another.';

CREATE VIEW @topology@.irregularity AS
SELECT kind, ba_unit_id, CASE subject WHEN 'required_relationship' THEN subject_id END AS relationship_id, message
FROM @topology@._irregularity
WHERE ba_unit_id IS NULL OR @topology@._is_visible((SELECT tableoid FROM @topology@.ba_unit LIMIT 1), ba_unit_id)
UNION ALL
SELECT 'distorted_srid', NULL, NULL, message FROM @topology@._distortion;
COMMENT ON VIEW @topology@.irregularity IS 'What is allowed, and wants a look. Strict rules refuse a commit that adds to those of the register.';
