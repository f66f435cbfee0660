-- The statements that give the shards of schema $1 those of our triggers on TRUNCATE that only their shells have; and who owns each.
SELECT format('CREATE TRIGGER %I AFTER TRUNCATE ON %s EXECUTE FUNCTION %s()', t.tgname || '_' || s.shardid, shard, t.tgfoid::regproc), c.relowner
FROM pg_class c JOIN pg_trigger t ON t.tgrelid = c.oid JOIN pg_dist_shard s ON s.logicalrelid = c.oid,
     to_regclass(shard_name(c.oid, s.shardid, false)) shard
WHERE c.relnamespace = $1::regnamespace AND t.tgname = 'eabnof_truncate'
  AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = shard AND tgname = (t.tgname || '_' || s.shardid)::name)
