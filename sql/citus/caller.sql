-- The name of function $1, and the names and values of the caller's settings that bear on it. It runs on the caller's path.
SELECT (SELECT pg_catalog.quote_ident(proname::pg_catalog.text) FROM pg_catalog.pg_proc WHERE oid OPERATOR(pg_catalog.=) $1),
       pg_catalog.array_agg(name), pg_catalog.array_agg(setting)
FROM pg_catalog.pg_settings
WHERE name OPERATOR(pg_catalog.~) '^(eabnof\.|search_path$|TimeZone$)' AND context OPERATOR(pg_catalog.=) 'user'
