-- The columns that a copy of a row of table $1 takes over: $2, and all others that hold no key and are not generated.
SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute a
WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped AND attname <> 'unit_id' AND attgenerated = '' AND attidentity = ''
  AND (attname = $2::name OR NOT EXISTS (
      SELECT FROM pg_index WHERE indrelid = a.attrelid AND indisunique AND a.attnum = ANY (indkey)
      AND (SELECT attnum FROM pg_attribute WHERE attrelid = a.attrelid AND attname = 'unit_id') <> ALL (indkey)))
