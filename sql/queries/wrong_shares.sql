-- The shares on BA units $1 that do not sum to 1 on some day: whose, of what, from when, their sum, and how many are missing.
-- Mortgages of different ranking do not share.
SELECT DISTINCT ON (b.id, d.kind, d.type, d.ranking)
       format('%s on BA unit "%s" (id %s)', concat_ws(' ', d.type, nullif(d.kind, 'right'), 'of ranking ' || d.ranking), b.name, b.id),
       to_char(nullif(d.day, '-infinity'), 'YYYY-MM-DD'), array_to_string(s.sum, '/'), s.missing
FROM @topology@.ba_unit b,
LATERAL (
    SELECT DISTINCT r.kind, r.type, r.ranking, change.day
    FROM @topology@.rrr r, unnest(ARRAY[coalesce(r.valid_from, '-infinity'), r.valid_to + 1]) change (day)
    WHERE r.ba_unit_id = b.id AND r.share_check AND change.day IS NOT NULL
) d,
LATERAL (
    SELECT eabnof._sum_of_shares(share_numerator, share_denominator) AS sum, count(*) - count(share_numerator) AS missing
    FROM @topology@.rrr r
    WHERE ba_unit_id = b.id AND share_check AND (r.kind, r.type, r.ranking) IS NOT DISTINCT FROM (d.kind, d.type, d.ranking)
      AND daterange(valid_from, valid_to, '[]') @> d.day
) s
WHERE b.id = ANY ($1) AND s.sum[1] > 0 AND (s.sum[1] <> s.sum[2] OR s.missing > 0)
ORDER BY b.id, d.kind, d.type, d.ranking, d.day
