-- An expression for a row r of table $1 as JSON. $2 is the schema of PostGIS.
-- That gives a geometry as GeoJSON, which has no arcs, no surfaces and no M. Such a one is kept as its text.
SELECT CASE WHEN bool_or(is_geometry) THEN format('(SELECT pg_catalog.to_jsonb(fields.*) FROM (SELECT %s) fields)', string_agg(format(
           CASE WHEN is_geometry
                THEN 'CASE WHEN %2$s.ST_AsText(r.%1$I::%2$s.geometry) OPERATOR(pg_catalog.~) ''CURVE|CIRCULAR|SURFACE|TIN|TRIANGLE|M ''
                      THEN pg_catalog.to_jsonb(r.%1$I::pg_catalog.text) ELSE pg_catalog.to_jsonb(r.%1$I) END AS %1$I'
                ELSE 'r.%1$I' END, attname, $2), ', '))
       ELSE 'pg_catalog.to_jsonb(r.*)' END
FROM pg_attribute JOIN pg_type t ON t.oid = atttypid,
     LATERAL (SELECT to_regtype($2 || '.geometry') IN (t.oid, t.typbasetype) AS is_geometry) g
WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped
