-- The ids of the volumes, faces, edges and nodes of units $1.
WITH volumes AS (
    SELECT ARRAY(SELECT DISTINCT volume_id FROM @topology@.unit_volume WHERE unit_id = ANY ($1)) AS ids
), faces AS MATERIALIZED (
    SELECT f.id, f.edges || f.inner_edges AS edges
    FROM volumes v JOIN @topology@.face f ON f.front_volume = ANY (v.ids) OR f.back_volume = ANY (v.ids)
), edges AS MATERIALIZED (
    SELECT id, ARRAY[start_node, end_node] AS nodes
    FROM @topology@.edge WHERE id = ANY (ARRAY(SELECT abs(unnest(edges)) FROM faces))
)
SELECT (TABLE volumes), ARRAY(SELECT id FROM faces), ARRAY(SELECT id FROM edges), ARRAY(SELECT unnest(nodes) FROM edges)
