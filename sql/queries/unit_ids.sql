-- An id for each new unit of levels $2 and names $3: the one that it had before, or the next of table $1.
WITH given AS (
    SELECT * FROM unnest($2, $3) WITH ORDINALITY AS given (level, name, place)
), revived AS (
    DELETE FROM @topology@.former_unit f USING given
    WHERE (f.level, f.name) = (given.level, given.name)
    RETURNING f.id, given.place
), places AS (
    SELECT place, max(id) AS id FROM (SELECT place, NULL FROM given UNION ALL SELECT place, id FROM revived) p (place, id)
    GROUP BY place ORDER BY place
)
SELECT ARRAY(SELECT coalesce(id, nextval(s)) FROM places, CAST (pg_get_serial_sequence($1, 'id') AS regclass) s ORDER BY place)
