-- Takes the next $2 ids of table $1 in one step, and gives the last. Nobody else may be taking any.
-- Gives no row if the caller may not, or if the sequence does not count in plain steps.
SELECT setval(seqrelid, nextval(seqrelid) + $2 - 1) FROM pg_sequence
WHERE seqrelid = (SELECT pg_get_serial_sequence($1, 'id')::regclass) AND (seqincrement, seqcache) = (1, 1)
  AND has_sequence_privilege(seqrelid, 'UPDATE')
