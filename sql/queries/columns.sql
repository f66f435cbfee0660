-- The columns of relation $1, with what their values are under any domains and arrays.
WITH RECURSIVE unwrapped (number, type, is_array) AS (
    SELECT attnum, atttypid, false FROM pg_attribute WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT u.number, CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.typelem END, u.is_array OR t.typtype <> 'd'
    FROM unwrapped u JOIN pg_type t ON t.oid = u.type
    WHERE t.typtype = 'd' OR t.typcategory = 'A'
)
SELECT a.attname::text,
       format_type(a.atttypid, NULL),
       u.is_array,
       NOT u.is_array AND t.oid IN ('geometry'::regtype, 'geography'::regtype) AS is_geometry,
       t.typcategory = 'S' OR t.typname IN ('int2', 'int4', 'int8', 'float4', 'float8', 'numeric') AS is_height,
       (SELECT array_position(conkey, a.attnum) FROM pg_constraint WHERE conrelid = $1 AND contype = 'p') AS place_in_key
FROM unwrapped u
JOIN pg_type t ON t.oid = u.type AND t.typtype <> 'd' AND t.typcategory <> 'A'
JOIN pg_attribute a ON a.attrelid = $1 AND a.attnum = u.number
ORDER BY a.attnum
