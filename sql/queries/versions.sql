-- Which versions we see of the footprints in boxes $1 to $4, and of those of units $5, $6, and of all these units.
WITH named AS (
    SELECT * FROM unnest($5, $6) AS named (level, unit)
), footprints AS (
    SELECT f.ctid, f.level, f.unit
    FROM unnest($1, $2, $3, $4) b (x0, y0, x1, y1)
    JOIN @topology@.input_footprint f ON f.geom OPERATOR(@postgis@.&&) @postgis@.ST_MakeEnvelope(x0, y0, x1, y1, 0)
    UNION
    SELECT f.ctid, level, unit FROM named JOIN @topology@.input_footprint f USING (level, unit)
), shapes AS (
    SELECT s.ctid
    FROM (SELECT level, unit FROM footprints UNION TABLE named) n
    JOIN @topology@.unit u ON (u.level, u.name) = (n.level, n.unit)
    JOIN @topology@.unit_shape s ON s.unit_id = u.id
)
SELECT concat(ARRAY(SELECT ctid FROM footprints ORDER BY 1), ARRAY(SELECT ctid FROM shapes ORDER BY 1))
