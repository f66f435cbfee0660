-- Whether stored row $2 of table $1 agrees with the stored rows that it refers to, and with those that should refer to it.
SELECT CASE $1
WHEN 'node' THEN EXISTS (
    SELECT FROM @topology@.node n JOIN @topology@.edge e ON e.geom OPERATOR(@postgis@.&&) n.geom
    WHERE n.id = $2 AND n.id IN (e.start_node, e.end_node))
WHEN 'edge' THEN EXISTS (
    SELECT FROM @topology@.edge e JOIN @topology@.node a ON a.id = e.start_node JOIN @topology@.node b ON b.id = e.end_node
    JOIN @topology@.face f ON f.geom OPERATOR(@postgis@.&&) e.geom AND (f.edges && ARRAY[e.id, -e.id] OR e.id = ANY (f.inner_edges))
    WHERE e.id = $2 AND e.geom OPERATOR(@postgis@.=) @postgis@.ST_MakeLine(a.geom, b.geom))
WHEN 'face' THEN EXISTS (
    SELECT FROM @topology@.face f WHERE f.id = $2
    AND ARRAY(SELECT @postgis@.ST_AsBinary(@postgis@.ST_PointN(e.geom, CASE WHEN step > 0 THEN 2 ELSE 1 END))
              FROM unnest(f.edges) WITH ORDINALITY s (step, i) LEFT JOIN @topology@.edge e ON e.id = abs(step) ORDER BY i)
      = ARRAY(SELECT @postgis@.ST_AsBinary(p.geom) FROM @postgis@.ST_DumpPoints(f.geom) p WHERE path[2] > 1 ORDER BY path))
WHEN 'volume' THEN EXISTS (
    SELECT FROM @topology@.volume v JOIN @topology@.node n ON n.id = v.first_node JOIN @topology@.shell s ON s.volume_id = v.id
    WHERE v.id = $2 AND n.geom OPERATOR(@postgis@.&&) v.geom)
WHEN 'shell' THEN EXISTS (SELECT FROM @topology@.shell WHERE id = $2 AND faces <> '{}')
WHEN 'unit_volume' THEN (
    SELECT count(*) = 1 FROM @topology@.unit_volume u JOIN @topology@.volume v ON v.id = u.volume_id AND u.unit_id = ANY (v.unit_ids)
    JOIN @topology@.unit_volume twin ON (twin.unit_id, twin.volume_id) = (u.unit_id, u.volume_id) WHERE u.id = $2)
ELSE false END
