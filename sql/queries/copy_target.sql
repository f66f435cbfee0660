-- Table $1 and the types of its columns $2, if COPY into it does what INSERT would, and the caller may insert.
SELECT oid, types
FROM pg_class c, LATERAL (
    SELECT array_agg(atttypid ORDER BY place) AS types, bool_and(typname = ANY ('{bool, int2, int4, int8, _int4, _int8, float8, text, bytea, geometry}')) AS are_known
    FROM unnest($2) WITH ORDINALITY given (name, place)
    JOIN pg_attribute ON attrelid = c.oid AND attname = name::name
    JOIN pg_type t ON t.oid = atttypid
) columns
WHERE oid = $1::regclass AND relkind = 'r' AND NOT relhasrules AND NOT relrowsecurity AND has_table_privilege(oid, 'INSERT')
  AND are_known AND cardinality(types) = cardinality($2)
