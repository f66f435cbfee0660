-- Citus sends all of this to the node that has the one row of settings. There it sets $1 to $2, and only then makes the call.
SELECT answer.*
FROM @topology@.topology_settings,
     (SELECT CASE WHEN count(set_config(name, value, true)) > 0 THEN $3 END AS topology FROM unnest($1, $2) s (name, value)) given,
     LATERAL @call@ answer
