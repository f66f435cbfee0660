-- How far the SRID distorts areas where the units lie.

-- In WKT, the unit of the plan is the last one named before the heights. A local system, or a place that is off the globe, has no scale.
CREATE FUNCTION @topology@._area_scale(place geometry) RETURNS float8
LANGUAGE plpgsql STABLE STRICT PARALLEL UNSAFE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN (
        SELECT 10000::float8 / nullif(ST_Area(ST_Transform(ST_Expand(ST_Force2D(place), 50::float8 / metres), 4326)::geography, true), 0::float8)
        FROM spatial_ref_sys, coalesce(
            substring(split_part(split_part(split_part(srtext, 'VERT_CS', 1), 'VERTCRS', 1), 'UNIT', -1) FROM '^ *[[]"[^"]*", *([0-9.eE+-]+)')::float8,
            substring(proj4text FROM '[+]to_meter=([0-9.eE+-]+)')::float8,
            CASE substring(proj4text FROM '[+]units=([^ ]+)')
                WHEN 'ft' THEN 0.3048 WHEN 'us-ft' THEN 0.3048 WHEN 'yd' THEN 0.9144 WHEN 'km' THEN 1000 WHEN 'cm' THEN 0.01 WHEN 'mm' THEN 0.001
                ELSE 1 END::float8) metres
        WHERE srid = ST_SRID(place)
    );
EXCEPTION WHEN internal_error OR data_exception THEN
    RETURN NULL;
END
$$;
COMMENT ON FUNCTION @topology@._area_scale IS 'Internal. The area that the SRID gives a small square at a place, over its true area.';
GRANT EXECUTE ON FUNCTION @topology@._area_scale TO PUBLIC;

-- The scale changes slowly, so it is read at the outermost nodes alone. The index finds those as the nearest to four far points.
CREATE VIEW @topology@._distortion AS
SELECT format('areas in SRID %s are %s times their true size at POINT (%s %s)', @srid@, round(area_scale::numeric, 3), ST_X(geom), ST_Y(geom)) AS message,
       area_scale
FROM (
    SELECT @topology@._area_scale(outermost.geom) AS area_scale, outermost.geom
    FROM (VALUES (-1, 0), (1, 0), (0, -1), (0, 1)) way (x, y), LATERAL (
        SELECT n.geom FROM @topology@.node n
        ORDER BY n.geom <-> ST_SetSRID(ST_MakePoint((way.x * 268435456)::float8, (way.y * 268435456)::float8), @srid@) LIMIT 1
    ) outermost
    OFFSET 0
) sampled
WHERE abs(area_scale - 1::float8) > 0.01::float8 AND area_scale < 'Infinity'::float8
ORDER BY abs(area_scale - 1::float8) DESC, ST_X(geom), ST_Y(geom) LIMIT 1;
COMMENT ON VIEW @topology@._distortion IS 'Internal. One row if the SRID''s areas are off by more than 1% where the units lie, with the worst place.';
