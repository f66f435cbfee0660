-- An id for each new unit of levels $2 and names $3: the one that it had before, or the next of table $1.
SELECT ARRAY(
    SELECT coalesce((SELECT id FROM @topology@.former_unit f WHERE (f.level, f.name) = (given.level, given.name)), nextval(s))
    FROM unnest($2, $3) AS given (level, name), CAST (pg_get_serial_sequence($1, 'id') AS regclass) s
)
