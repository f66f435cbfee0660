-- Checking and repairing.

CREATE FUNCTION _faults(topology text) RETURNS TABLE (kind text, message text, wkb bytea, srid int)
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'faults_wrapper';
COMMENT ON FUNCTION _faults IS 'Internal. The rows of validate.';

CREATE FUNCTION validate(topology text) RETURNS TABLE (kind text, message text, geom geometry)
LANGUAGE sql VOLATILE PARALLEL UNSAFE
BEGIN ATOMIC
    SELECT f.kind, f.message, ST_SetSRID(f.wkb::geometry, f.srid) FROM _faults(topology) f;
END;
COMMENT ON FUNCTION validate IS
    'Checks the rows of a topology against each other and against its sources. No rows means sound.';

CREATE FUNCTION rebuild(topology text)
RETURNS TABLE (units bigint, volumes bigint, faces bigint, edges bigint, nodes bigint, problems bigint)
LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1 AS 'MODULE_PATHNAME', 'rebuild_wrapper';
COMMENT ON FUNCTION rebuild IS
    'Derives a topology again from its stored input, writes the rows that differ, and returns its totals.';
