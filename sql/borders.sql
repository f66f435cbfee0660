-- Checking topologies against each other.

CREATE FUNCTION _border_overlaps(topologies text[], of_level text)
RETURNS TABLE (level text, topology text, unit_id bigint, unit text, other_topology text, other_id bigint, other_unit text,
               volume float8, area float8, wkb bytea, srid int)
LANGUAGE c STABLE PARALLEL UNSAFE ROWS 10 AS 'MODULE_PATHNAME', 'border_overlaps_wrapper';
COMMENT ON FUNCTION _border_overlaps IS 'Internal. The rows of border_overlaps.';

CREATE FUNCTION border_overlaps(topologies text[] DEFAULT NULL, of_level text DEFAULT NULL)
RETURNS TABLE (level text, topology text, unit_id bigint, unit text, other_topology text, other_id bigint, other_unit text,
               volume float8, area float8, geom geometry)
LANGUAGE sql STABLE PARALLEL UNSAFE ROWS 10
BEGIN ATOMIC
    SELECT o.level, o.topology, o.unit_id, o.unit, o.other_topology, o.other_id, o.other_unit, o.volume, o.area, ST_SetSRID(o.wkb::geometry, o.srid)
    FROM _border_overlaps(topologies, of_level) o;
END;
COMMENT ON FUNCTION border_overlaps IS
    'The units of one level that share space although they are in different topologies, of those named or of all. Where that space is unbounded, it has an area and no volume. geom is a point in it. A row with just one unit is a body that could not be judged.';
