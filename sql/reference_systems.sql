-- What spatial_ref_sys says of an SRID. These run for each row that is transformed, so they keep their plans.

CREATE FUNCTION _geocentric_fault(srid int) RETURNS text
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN (SELECT pg_catalog.format('the geometry is geocentric (SRID %s), so its Z is no height', s.srid)
            FROM spatial_ref_sys s
            WHERE s.srid = _geocentric_fault.srid
              AND (s.proj4text::text LIKE '%proj=geocent%' OR s.srtext::text LIKE 'GEOCCS%' OR s.srtext::text LIKE 'GEODCRS%CS[Cartesian%'));
END
$$;
COMMENT ON FUNCTION _geocentric_fault IS 'Internal. Why a geometry of this SRID cannot be taken in plan; NULL unless it is geocentric.';

-- In WKT, the unit of the coordinates is the last one named, and the heights come after the plan.
CREATE FUNCTION _unit(srid int, of_heights boolean, OUT name text, OUT metres float8)
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    wkt text;
    proj text;
    prefix text := CASE WHEN of_heights THEN '[+]v' ELSE '[+]' END;
    words text[];
BEGIN
    SELECT s.srtext, s.proj4text INTO wkt, proj FROM spatial_ref_sys s WHERE s.srid = _unit.srid;
    IF wkt <> '' THEN
        IF NOT of_heights THEN
            wkt := split_part(split_part(wkt, 'VERT_CS', 1), 'VERTCRS', 1);
        ELSIF wkt !~ 'VERT_CS|VERTCRS|, *(up|UP) *[],]' THEN
            RETURN;
        END IF;
        words := regexp_match(left(split_part(wkt, 'UNIT', -1), 100), '^ *[[]"([^"]*)", *([0-9.eE+-]+)');
        name := words[1];
        metres := words[2]::float8;
    ELSIF proj ~ (prefix || 'to_meter=') THEN
        metres := substring(proj FROM prefix || 'to_meter=([0-9.eE+-]+)')::float8;
        name := pg_catalog.format('%s metre', metres);
    ELSIF proj <> '' THEN
        SELECT u.name, u.metres INTO name, metres
        FROM (VALUES ('m', 'metre', 1::float8), ('km', 'kilometre', 1000), ('cm', 'centimetre', 0.01), ('mm', 'millimetre', 0.001),
                     ('ft', 'foot', 0.3048), ('us-ft', 'US survey foot', 1200::float8 / 3937::float8), ('yd', 'yard', 0.9144)) u (code, name, metres)
        WHERE u.code = coalesce(substring(proj FROM prefix || 'units=([^ ]+)'), CASE WHEN NOT of_heights THEN 'm' END);
    END IF;
END
$$;
COMMENT ON FUNCTION _unit IS 'Internal. The unit that a projected SRID has in plan, or that any SRID names for its heights; NULL if it names none.';

-- A projected SRID that names no unit for its heights has that of its plan, or its volumes would have no unit.
CREATE FUNCTION _height_scale(source int, target int) RETURNS float8
LANGUAGE plpgsql STABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    scale float8 := (_unit(source, true)).metres;
BEGIN
    IF scale IS NOT NULL THEN
        scale := scale / coalesce((_unit(target, true)).metres, CASE WHEN _is_projected(target) THEN (_unit(target, false)).metres END);
    END IF;
    -- One unit is written with more or fewer digits.
    RETURN CASE WHEN abs(scale - 1::float8) > 1e-12::float8 THEN scale ELSE 1::float8 END;
END
$$;
COMMENT ON FUNCTION _height_scale IS 'Internal. What turns heights of one SRID into those of another; 1 unless the source names their unit.';
