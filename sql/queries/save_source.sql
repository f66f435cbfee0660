-- Writes the source with id $1, or a new one if that is NULL.
INSERT INTO @topology@.source
    (id, name, relation, home, level, key_name, geom_column, unit_column, bottom_column, top_column, height_column)
VALUES (coalesce($1, nextval(pg_get_serial_sequence($2, 'id'))), $3, $4, $2::regclass, $5, $6, $7, $8, $9, $10, $11)
ON CONFLICT (id) DO UPDATE SET
    (name, relation, home, level, key_name, geom_column, unit_column, bottom_column, top_column, height_column)
    = ($3, $4, $2::regclass, $5, $6, $7, $8, $9, $10, $11)
RETURNING id
