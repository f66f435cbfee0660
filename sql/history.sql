-- Past states.

CREATE FUNCTION _require_history(topology text, at timestamptz) RETURNS void
LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'require_history_wrapper';
COMMENT ON FUNCTION _require_history IS 'Internal. Fails unless a topology keeps versions, and a time is given.';

CREATE FUNCTION units_at(topology text, at timestamptz)
RETURNS TABLE (id bigint, level text, name text, volume float8, geom geometry)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM _require_history(topology, at);
    RETURN QUERY EXECUTE pg_catalog.format(
        'SELECT unit_id, level, name, volume, geom::geometry FROM %I.unit_version WHERE began <= $1 AND (ended > $1 OR ended IS NULL) ORDER BY 1',
        topology) USING at;
END
$$;
COMMENT ON FUNCTION units_at IS 'The units as they stood at a time.';

CREATE FUNCTION rights_at(topology text, at timestamptz, unit bigint DEFAULT NULL)
RETURNS TABLE (id bigint, unit_id bigint, level text, name text, ba_unit_id bigint, ba_unit text, party_id bigint, party text,
               kind text, type text, share_numerator bigint, share_denominator bigint, amount numeric, ranking int)
LANGUAGE plpgsql STABLE PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
DECLARE
    day date := at;
BEGIN
    PERFORM _require_history(topology, at);
    -- An older format has no time zone of its own.
    IF to_regclass(format('%I.register_settings', topology)) IS NOT NULL THEN
        EXECUTE format('SELECT timezone(time_zone, $1)::date FROM %I.register_settings', topology) INTO day USING at;
    END IF;
    RETURN QUERY EXECUTE pg_catalog.format($query$
        SELECT r.rrr_id, m.unit_id, u.level, u.name, r.ba_unit_id, b.name, r.party_id, p.name,
               r.kind, r.type, r.share_numerator, r.share_denominator, r.amount, r.ranking
        FROM %1$I.rrr_version r
        JOIN %1$I.ba_unit_version b ON b.ba_unit_id = r.ba_unit_id AND tstzrange(b.began, b.ended) @> $1
        LEFT JOIN %1$I.party_version p ON p.party_id = r.party_id AND tstzrange(p.began, p.ended) @> $1
        LEFT JOIN %1$I.ba_unit_member_version m ON m.ba_unit_id = r.ba_unit_id AND tstzrange(m.began, m.ended) @> $1
        LEFT JOIN %1$I.unit_version u ON u.unit_id = m.unit_id AND tstzrange(u.began, u.ended) @> $1
        WHERE tstzrange(r.began, r.ended) @> $1 AND daterange(r.valid_from, r.valid_to, '[]') @> $3
          AND ($2 IS NULL OR m.unit_id = $2)
        ORDER BY 1, 2
    $query$, topology) USING at, unit, day;
END
$$;
COMMENT ON FUNCTION rights_at IS
    'The rights, restrictions, responsibilities and mortgages that were registered and in force at a time, once for each of their units; or those on the unit with this id.';
