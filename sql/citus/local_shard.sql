-- The shard that holds all rows of table $1, if it is on this node and has no replicas.
SELECT to_regclass(shard_name(t.logicalrelid, s.shardid, false))::oid
FROM pg_dist_partition t JOIN pg_dist_shard s USING (logicalrelid) JOIN pg_dist_placement p USING (shardid)
WHERE t.logicalrelid = $1::regclass AND t.partmethod = 'n' AND t.repmodel <> 't'
  AND p.groupid = (SELECT groupid FROM pg_dist_local_group)
