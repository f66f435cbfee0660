-- No topology is touched. The build puts each included file in its place. See docs/upgrading.md.

\include sql/chunks.sql

COMMENT ON FUNCTION upgrade_topology IS 'Migrates a topology to the newest format now, as its first write otherwise would.';
