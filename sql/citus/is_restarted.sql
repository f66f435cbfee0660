-- A row if the sequence of table $1 has the range of a worker, and has given no value since Citus made it.
SELECT FROM pg_sequence
WHERE seqrelid = (SELECT pg_get_serial_sequence($1, 'id')::regclass) AND seqmin >> 48 > 0 AND pg_sequence_last_value(seqrelid) IS NULL
