-- Takes back the last that this transaction wrote to table @versions@ for rows $1, at times $2, unless that was under another document than $3.
WITH own AS (
    SELECT v.* FROM unnest($1) given (id), LATERAL (
        SELECT id, ended, end_document_id, began, begin_document_id, row_number() OVER (ORDER BY ended DESC, id DESC) AS age,
               first_value(ended IS NULL AND (began <> ALL ($2) OR begin_document_id <> coalesce($3, -1)) IS TRUE)
                   OVER (ORDER BY ended DESC, id DESC) AS stands,
               bool_or(ended IS NULL) OVER () AS is_open
        FROM @topology@.@versions@ WHERE @rows@ = given.id AND (ended IS NULL OR ended = ANY ($2))
    ) v WHERE NOT stands
), deleted AS (
    DELETE FROM @topology@.@versions@ WHERE id IN (SELECT id FROM own WHERE ended IS NULL) RETURNING id
), reopened AS (
    UPDATE @topology@.@versions@ SET (ended, ended_by, end_document_id) = (NULL, NULL, NULL)@more@
    WHERE id IN (SELECT id FROM own WHERE age = 1 + is_open::int AND (end_document_id <> coalesce($3, -1)) IS NOT TRUE) RETURNING id
)
TABLE deleted UNION ALL TABLE reopened
