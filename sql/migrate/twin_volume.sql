-- Gives a row if a stored volume of units $1 has the box of geometry $2, to within $3.
SELECT FROM @topology@.volume v, CAST ($2 AS @postgis@.geometry) due
WHERE v.unit_ids = $1 AND v.geom OPERATOR(@postgis@.@) @postgis@.ST_Expand(due, $3) AND due OPERATOR(@postgis@.@) @postgis@.ST_Expand(v.geom, $3) LIMIT 1
