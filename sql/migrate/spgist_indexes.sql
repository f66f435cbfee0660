-- The statements that drop the SP-GiST indexes that older releases built in schema $1. An index-only scan of one can crash the server.
SELECT format('DROP INDEX %s', c.oid::regclass) FROM pg_class c JOIN pg_am m ON m.oid = c.relam
WHERE c.relnamespace = $1::regnamespace AND m.amname = 'spgist' AND c.relname IN ('node_geom', 'footprint_edge_geom', 'footprint_point_geom')
