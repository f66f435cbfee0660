-- For each foreign key that acts when a derived row of schema $1 is deleted: what it is, who may count its rows, and the query that does.
SELECT pg_describe_object(k.tableoid, k.oid, 0), own.relowner,
       format('SELECT count(*) FROM %s WHERE %I IS NOT NULL', k.conrelid::regclass, a.attname)
FROM pg_constraint k JOIN pg_class c ON c.oid = k.confrelid JOIN pg_class own ON own.oid = k.conrelid
JOIN pg_attribute a ON (a.attrelid, a.attnum) = (k.conrelid, k.conkey[1])
WHERE k.contype = 'f' AND k.confdeltype IN ('c', 'n') AND k.conparentid = 0 AND c.relnamespace = $1::regnamespace
  AND ltrim(c.relname, '_') IN ('node', 'edge', 'face', 'volume', 'shell', 'footprint_face', 'footprint_edge', 'footprint_point',
                                'unit', 'unit_volume', 'unit_shape', 'adjacency', 'problem')
ORDER BY k.oid
