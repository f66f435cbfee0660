-- No topology is touched. The build puts each included file in its place. See docs/upgrading.md.

\include sql/chunks.sql
