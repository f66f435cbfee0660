-- The columns of relation $1, with what their values are under any domains and arrays. $2 is the schema of PostGIS.
WITH RECURSIVE unwrapped (number, type, is_array) AS (
    SELECT attnum, atttypid, false FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT u.number, CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.typelem END, u.is_array OR t.typtype <> 'd'
    FROM unwrapped u JOIN pg_type t ON t.oid = u.type
    WHERE t.typtype = 'd' OR t.typcategory = 'A'
)
SELECT a.attname::text,
       replace(format_type(a.atttypid, NULL), $2 || '.', '') AS type_name,
       u.is_array,
       NOT u.is_array AND t.typname IN ('geometry', 'geography') AND t.typnamespace::regnamespace::text = $2 AS is_geometry,
       t.typcategory = 'S' OR t.typname IN ('int2', 'int4', 'int8', 'float4', 'float8', 'numeric') AS is_height,
       (SELECT array_position(conkey, a.attnum) FROM pg_constraint WHERE conrelid = $1 AND contype = 'p') AS place_in_key,
       -- Other types have no equality, or none that is on our path.
       CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace AND NOT u.is_array
                 AND EXISTS (SELECT FROM pg_opclass WHERE opcintype = t.oid AND opcmethod = (SELECT oid FROM pg_am WHERE amname = 'btree'))
            THEN format_type(t.oid, -1) ELSE 'text' END
FROM unwrapped u
JOIN pg_type t ON t.oid = u.type AND t.typtype <> 'd' AND t.typcategory <> 'A'
JOIN pg_attribute a ON a.attrelid = $1 AND a.attnum = u.number
-- A name that we cannot read is an error only if we need its column.
WHERE getdatabaseencoding() IN ('UTF8', 'SQL_ASCII') OR a.attname ~ '^[[:ascii:]]*$' OR t.typname IN ('geometry', 'geography')
   OR EXISTS (SELECT FROM pg_constraint WHERE conrelid = $1 AND contype = 'p' AND a.attnum = ANY (conkey))
ORDER BY a.attnum
