-- What is wrong with the columns that only the older formats store.
WITH listed AS (
    SELECT s.volume_id, face FROM @topology@.shell s, unnest(s.faces) face
), named AS (
    SELECT back_volume, id FROM @topology@.face WHERE back_volume IS NOT NULL
    UNION ALL
    SELECT front_volume, -id FROM @topology@.face WHERE front_volume IS NOT NULL
)
SELECT false, format('the shells of volume %s do not list just the faces that name it', volume_id)
FROM ((TABLE listed EXCEPT ALL TABLE named) UNION ALL (TABLE named EXCEPT ALL TABLE listed)) wrong GROUP BY volume_id
UNION ALL
SELECT false, format('shell %s has number = %s, which is not its place among the shells of its volume', id, number)
FROM (SELECT id, number, row_number() OVER (PARTITION BY volume_id ORDER BY number, id) - 1 AS place FROM @topology@.shell) s WHERE number <> place
UNION ALL
-- A polyhedral surface differs from a multipolygon only in its first five bytes.
SELECT true, format('unit_shape %s has a solid that is out of date', id) FROM @topology@.unit_shape
WHERE substr(@postgis@.ST_AsBinary(solid, 'NDR'::text), 6) IS DISTINCT FROM substr(@postgis@.ST_AsBinary(geom, 'NDR'::text), 6)
ORDER BY 1, 2
