-- The table that $1 is a shard of; whether its schema is distributed; and whether it takes part in partitioning.
-- Citus hides shards from pg_class, so the shard is known by its name alone.
SELECT c.oid, c.relnamespace IN (SELECT schemaid FROM pg_dist_schema), c.relispartition OR c.relkind = 'p'
FROM pg_dist_shard s JOIN pg_class c ON c.oid = s.logicalrelid
WHERE s.shardid = substring($1::regclass::text FROM '_(\d{1,18})"?$')::int8
  AND CASE WHEN has_schema_privilege(c.relnamespace, 'USAGE') THEN to_regclass(shard_name(c.oid, s.shardid, false)) = $1 ELSE true END
