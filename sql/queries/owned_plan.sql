-- The ids of the rows of one footprint table that lie in boxes $1 to $4 and name one of units $5.
SELECT ARRAY(
    SELECT p.id
    FROM unnest($1, $2, $3, $4) b (x0, y0, x1, y1)
    JOIN @topology@.@table@ p ON p.geom OPERATOR(@postgis@.&&) @postgis@.ST_MakeEnvelope(x0, y0, x1, y1, 0)
    WHERE EXISTS (SELECT FROM jsonb_path_query(p.intervals, '$[*].units[*]') unit WHERE unit::int8 = ANY ($5))
)
