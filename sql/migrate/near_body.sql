-- Gives a row if a body lies within $4 of geometry $1, of volume $2 or of unit $3. Any of them may be NULL.
SELECT FROM (
    SELECT $1::@postgis@.geometry
    UNION ALL SELECT geom FROM @topology@.volume WHERE id = $2
    UNION ALL SELECT geom FROM @topology@.unit_shape WHERE unit_id = $3
) place (geom) JOIN @topology@.input_body b ON b.geom OPERATOR(@postgis@.&&) @postgis@.ST_Expand(place.geom, $4) LIMIT 1
