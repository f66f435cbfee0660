-- Keeps the history as it was written. Only the owner can change it, and validate then finds that.

CREATE VIEW @topology@._version_digest AS
SELECT true AS is_of_unit, id,
       md5(ROW(unit_id, number, level, name, details, cell_bits,
               encode(array_send(ARRAY[z_min, z_max, volume, area]) || coalesce(shape, ''), 'hex'),
               extract(epoch FROM began), began_by, begin_document_id)::text)::uuid AS opening,
       md5(ROW(has_lost_space, extract(epoch FROM ended), ended_by, end_document_id)::text)::uuid AS closing
FROM @topology@._unit_version
UNION ALL
SELECT false, id,
       md5(ROW(table_name, record_id, state, extract(epoch FROM began), began_by, begin_document_id)::text)::uuid,
       md5(ROW(extract(epoch FROM ended), ended_by, end_document_id)::text)::uuid
FROM @topology@.record_version;
COMMENT ON VIEW @topology@._version_digest IS 'Internal. For each version, a digest of what was written when it began, and one of what was when it ended.';

CREATE TABLE @topology@._seal (
    id bigint,
    is_of_unit boolean,
    opening uuid NOT NULL,
    closing uuid NOT NULL,
    PRIMARY KEY (id, is_of_unit)
);
COMMENT ON TABLE @topology@._seal IS 'Internal. The digests of each version, as the commits left it.';
-- A migration finds versions here.
INSERT INTO @topology@._seal SELECT id, is_of_unit, opening, closing FROM @topology@._version_digest;

-- An owner has each privilege with the option to grant it.
CREATE FUNCTION @topology@._require_owner() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT has_table_privilege(TG_RELID, 'UPDATE WITH GRANT OPTION')
       AND NOT has_table_privilege(format('%I.topology_settings', TG_TABLE_SCHEMA), 'UPDATE WITH GRANT OPTION') THEN
        RAISE insufficient_privilege USING
            MESSAGE = format('permission denied: only the owner of topology %I may change its history or its rules', TG_TABLE_SCHEMA),
            HINT = 'To correct the register, change its current rows.';
    END IF;
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION @topology@._require_owner IS 'Internal. Refuses a statement of any other role, whatever it has been granted.';

CREATE TRIGGER eabnof_owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON @topology@._unit_version
EXECUTE FUNCTION @topology@._require_owner();
CREATE TRIGGER eabnof_owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON @topology@._chunk_version
EXECUTE FUNCTION @topology@._require_owner();
CREATE TRIGGER eabnof_owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON @topology@.record_version
EXECUTE FUNCTION @topology@._require_owner();
CREATE TRIGGER eabnof_owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON @topology@.lineage
EXECUTE FUNCTION @topology@._require_owner();
CREATE TRIGGER eabnof_owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON @topology@._seal
EXECUTE FUNCTION @topology@._require_owner();
CREATE TRIGGER eabnof_owner_only BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON @topology@.register_settings
EXECUTE FUNCTION @topology@._require_owner();
