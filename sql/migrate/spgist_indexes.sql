-- The SP-GiST indexes that older releases built in schema $1, each with its owner.
SELECT c.oid::regclass::text, c.relowner
FROM pg_class c JOIN pg_am m ON m.oid = c.relam
WHERE c.relnamespace = $1::regnamespace AND m.amname = 'spgist' AND c.relname IN ('node_geom', 'footprint_edge_geom', 'footprint_point_geom')
