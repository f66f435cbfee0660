-- Our triggers that serve no topology, on the tables that this transaction has altered.
-- PostgreSQL leaves its copy of an anchor on a partition that is detached. The name of a trigger on a shard ends in a number.
SELECT t.oid
FROM pg_class c JOIN pg_trigger t ON t.tgrelid = c.oid
WHERE c.oid IN (SELECT relation FROM pg_locks WHERE pid = pg_backend_pid() AND mode = 'AccessExclusiveLock')
  AND (t.tgfoid = 'eabnof._anchor'::regproc AND t.tgparentid <> 0 AND NOT c.relispartition
       OR t.tgfoid = 'eabnof._on_edit'::regproc AND t.tgparentid = 0 AND t.tgname !~ '_\d+$'
          AND NOT EXISTS (SELECT FROM eabnof._anchors WHERE relation = coalesce(pg_partition_root(c.oid), c.oid)))
