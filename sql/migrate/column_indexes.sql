-- The indexes of table $1 on just one of columns $2, that can as well be built on the expression that stands for the column.
-- An index of a geometry must hold only its box, as the rest of a large shape changes without its row.
SELECT c.oid, c.relname::text, a.attname::text, m.amname::text, pg_get_indexdef(c.oid),
       format('COMMENT ON INDEX %s IS %L', c.oid::regclass, obj_description(c.oid, 'pg_class'))
FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_am m ON m.oid = c.relam
JOIN pg_attribute a ON (a.attrelid, a.attnum) = (i.indrelid, i.indkey[0])
WHERE i.indrelid = $1 AND a.attname = ANY ($2::name[]) AND i.indnatts = 1 AND i.indpred IS NULL AND NOT i.indisunique AND NOT i.indisexclusion
  AND (a.attname = 'intervals' OR m.amname IN ('gist', 'spgist', 'brin'))
