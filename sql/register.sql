-- Keeping the register: the rules and the history that each commit sees to.

-- Not in the topology, where a pending trigger would keep its own transaction from dropping or indexing a table.
CREATE UNLOGGED TABLE _pending (
    settings oid NOT NULL,
    table_name text NOT NULL,
    ids bigint[] NOT NULL,
    is_exclusive boolean NOT NULL,
    role text NOT NULL,
    document text,
    noted timestamptz NOT NULL DEFAULT clock_timestamp()
);
COMMENT ON TABLE _pending IS 'Internal. The units and records that a transaction has changed. Its commit takes them out again.';

CREATE FUNCTION _settle() RETURNS trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'settle_wrapper';
COMMENT ON FUNCTION _settle IS 'Internal. Checks the rules on rights, and writes the versions of all that has changed.';

CREATE CONSTRAINT TRIGGER eabnof_register AFTER INSERT ON _pending
DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION _settle();
ALTER TABLE _pending ENABLE ALWAYS TRIGGER eabnof_register;

CREATE FUNCTION _on_record() RETURNS trigger
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'on_record_wrapper';
COMMENT ON FUNCTION _on_record IS 'Internal. Notes the rows that a statement changed in a table of the register.';

CREATE FUNCTION _on_spatial_unit() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    changed text[] := ARRAY(
        SELECT name FROM (VALUES
            ('kind', NEW.kind IS DISTINCT FROM OLD.kind), ('surface_relation', NEW.surface_relation IS DISTINCT FROM OLD.surface_relation),
            ('official_area', NEW.official_area IS DISTINCT FROM OLD.official_area),
            ('official_volume', NEW.official_volume IS DISTINCT FROM OLD.official_volume),
            ('address', NEW.address IS DISTINCT FROM OLD.address), ('external_id', NEW.external_id IS DISTINCT FROM OLD.external_id)
        ) c (name, is_changed) WHERE is_changed);
BEGIN
    IF (NEW.id, NEW.level, NEW.name, NEW.area, NEW.volume, NEW.parent_id, NEW.geom::bytea)
       IS DISTINCT FROM (OLD.id, OLD.level, OLD.name, OLD.area, OLD.volume, OLD.parent_id, OLD.geom::bytea) THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('the id, level, name, area, volume, parent and geometry of unit "%s" follow from its source', OLD.name),
            HINT = 'Set official_area or official_volume, edit the source, or call eabnof.rename_unit.';
    ELSIF changed <> '{}' THEN
        -- Only what has changed, so that a rival's change of another column stays.
        EXECUTE format('INSERT INTO %I.unit_detail (id, %s) VALUES (($1).id, ($1).%s) ON CONFLICT (id) DO UPDATE SET (%2$s) = ROW(excluded.%s)',
                       TG_TABLE_SCHEMA, array_to_string(changed, ', '), array_to_string(changed, ', ($1).'), array_to_string(changed, ', excluded.'))
        USING NEW;
    END IF;
    RETURN NEW;
END
$$;
COMMENT ON FUNCTION _on_spatial_unit IS 'Internal. Passes an update of the view spatial_unit on to unit_detail.';

CREATE FUNCTION _add_share(sum numeric[], numerator bigint, denominator bigint) RETURNS numeric[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT ARRAY[div(n, gcd(n, d)), div(d, gcd(n, d))]
        FROM (VALUES (sum[1] * denominator + numerator * sum[2], sum[2] * denominator)) f (n, d));
COMMENT ON FUNCTION _add_share IS 'Internal. The step of _sum_of_shares.';

CREATE AGGREGATE _sum_of_shares(numerator bigint, denominator bigint) (SFUNC = _add_share, STYPE = numeric[], INITCOND = '{0, 1}');
COMMENT ON AGGREGATE _sum_of_shares(bigint, bigint) IS 'Internal. The exact sum of fractions, as a numerator and a denominator in lowest terms.';

CREATE FUNCTION upgrade_topology(topology text) RETURNS void
LANGUAGE c VOLATILE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'upgrade_topology_wrapper';
COMMENT ON FUNCTION upgrade_topology IS 'Migrates a topology to the newest format now, as its first write otherwise would.';
