-- The corners of the box around the parts of each level, or of level $1.
SELECT level, @postgis@.ST_XMin(box), @postgis@.ST_YMin(box), @postgis@.ST_XMax(box), @postgis@.ST_YMax(box)
FROM (SELECT level, @postgis@.ST_3DExtent(geom) AS box FROM (@parts@) p WHERE coalesce(level = $1, true) GROUP BY level) e
WHERE box IS NOT NULL
