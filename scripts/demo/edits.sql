-- Prints two edits of a tracked table of city to try: one that overlaps, and one that goes through.
-- They name rows of two units that have no problem yet. A unit of several rows outlives the loss of one.

\pset format unaligned
\pset tuples_only on
WITH clean AS (
    SELECT source_id, source_key, unit, count(*) OVER (PARTITION BY level, unit) AS parts
    FROM (SELECT source_id, source_key, level, unit FROM city.input_footprint
          UNION ALL SELECT source_id, source_key, level, unit FROM city.input_body) i
    WHERE unit NOT IN (SELECT name FROM city.problem, unnest(ARRAY[unit, other_unit]) name WHERE name IS NOT NULL)
), chosen AS (
    SELECT s.name AS source, s.key_name AS key, s.level, moved.unit, moved.source_key AS moved, other.source_key AS other,
           concat_ws(', ', quote_ident(geom_column), quote_ident(bottom_column), quote_ident(top_column), quote_ident(height_column)) AS shape
    FROM city.source s JOIN eabnof.tracked t ON t.topology = 'city' AND t.source = s.relation,
         LATERAL (SELECT * FROM clean WHERE source_id = s.id ORDER BY parts = 2 DESC, unit, source_key DESC LIMIT 1) moved,
         LATERAL (SELECT * FROM clean WHERE source_id = s.id AND unit <> moved.unit ORDER BY unit, source_key LIMIT 1) other
    ORDER BY s.id LIMIT 1
)
SELECT format($$The table %1$s is tracked. Try an overlap, which is refused, and then an edit, which city follows:

    UPDATE %1$s SET (%2$s) = (SELECT %2$s FROM %1$s WHERE %3$s = %4$L) WHERE %3$s = %5$L;
    SELECT name, volume FROM city.unit_3d WHERE name = %6$L;
    DELETE FROM %1$s WHERE %3$s = %5$L;
    SELECT name, volume FROM city.unit_3d WHERE name = %6$L;
$$, source, shape, key, other, moved, unit)
FROM chosen;
