-- Extrudes the table footprints, as ogr2ogr wrote it. The variables are the demo's arguments; '' is none.

-- GDAL reads no EWKT from a text file, so that is left to PostGIS.
DO $$
DECLARE
    name text;
    holds_ewkt boolean;
BEGIN
    FOR name IN SELECT column_name FROM information_schema.columns WHERE table_name = 'footprints' AND data_type = 'character varying'
                AND EXISTS (SELECT FROM geometry_columns WHERE (f_table_name, f_geometry_column) = ('footprints', 'footprint'))
                ORDER BY ordinal_position LOOP
        EXECUTE format('SELECT bool_or(footprint IS NULL AND %I ~* $1) FROM (TABLE footprints LIMIT 1000) f', name)
        INTO holds_ewkt USING '^\s*SRID=\d+;';
        IF holds_ewkt THEN
            EXECUTE format('ALTER TABLE footprints DROP footprint, ALTER %I TYPE geometry USING nullif(trim(%1$I), %L)::geometry', name, '');
            RETURN;
        END IF;
    END LOOP;
END
$$;

-- ogr2ogr has renamed the first geometry column.
SELECT coalesce(min(name) FILTER (WHERE name = :'geom'), CASE count(*) WHEN 1 THEN min(name) END, '') AS geom
FROM (SELECT f_geometry_column::text FROM geometry_columns WHERE f_table_name = 'footprints') c (name) \gset
SELECT :'geom' = '' AS lacks_geometry \gset
\if :lacks_geometry
    DO $$ BEGIN RAISE 'the file has no geometry, or several' USING HINT = 'Name its column with GEOM=.'; END $$;
\endif

-- Data in degrees goes into the UTM zone of its middle.
WITH given AS (
    SELECT :"geom" AS geom FROM footprints WHERE NOT ST_IsEmpty(:"geom")
), commonest AS (
    SELECT coalesce(mode() WITHIN GROUP (ORDER BY ST_SRID(geom)), 0) AS srid FROM given
), middle AS (
    SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY ST_XMin(geom)) AS longitude,
           percentile_disc(0.5) WITHIN GROUP (ORDER BY ST_YMin(geom)) AS latitude FROM given
)
SELECT coalesce(nullif(:'srid', '')::int,
                CASE WHEN srid = 0 OR eabnof._is_projected(srid) THEN srid
                     ELSE CASE WHEN latitude < 0 THEN 32701 ELSE 32601 END + floor((longitude + 180) / 6)::int % 60 END) AS srid
FROM commonest, middle \gset

-- A count that is no number gives no height, which the load reports.
SELECT :'storey' <> '' AS counts_storeys \gset
\if :counts_storeys
    ALTER TABLE footprints ADD height_of_storeys float8;
    UPDATE footprints SET height_of_storeys = :"height"::numeric * :storey WHERE :"height"::text ~ '^\s*-?\d+(\.\d+)?\s*$';
    \set height height_of_storeys
\endif

SELECT eabnof.create_topology('city', :srid, :'tolerance') \gset ignored_
\pset title 'Loaded in SRID ':srid
SELECT * FROM eabnof.extrude('city', 'footprints', geom => :'geom', unit => nullif(:'unit', ''),
    bottom => nullif(:'bottom', ''), top => nullif(:'top', ''), height => nullif(:'height', ''), on_problem => 'report');
SELECT eabnof.track('city', 'footprints') \gset ignored_
