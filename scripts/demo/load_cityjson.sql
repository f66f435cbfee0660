-- Loads the bodies of the CityJSON file at :path, with a table and a level for each type of object.

\set document `gzip --decompress --force --stdout :'path'`
CREATE TEMPORARY TABLE objects AS SELECT * FROM eabnof.from_cityjson(:'document');

-- Each object at its highest level of detail. Buildings often come as surfaces that are closed all the same.
CREATE TEMPORARY TABLE bodies AS
SELECT DISTINCT ON (o.name) lower(regexp_replace(type, 'Part$', '')) AS level,
       CASE WHEN type LIKE '%Part' THEN coalesce(parent, name) ELSE name END AS unit, name AS object, geom
FROM objects o
WHERE geometry_type ~ 'Solid' OR geometry_type ~ 'Surface' AND type IN ('Building', 'BuildingPart') AND lod >= '1'
ORDER BY o.name, lod DESC, geometry_type ~ 'Solid' DESC;

SELECT count(*) = 0 AS lacks_bodies, coalesce(nullif(:'srid', '')::int, min(ST_SRID(geom)), 0) AS srid FROM bodies \gset
\if :lacks_bodies
    DO $$ BEGIN RAISE 'the file has no solids and no buildings in 3D'; END $$;
\endif

\pset footer off
\pset title 'Objects'
SELECT type, count(object) AS with_a_body, count(*) - count(object) AS without_one_of_their_own
FROM (SELECT DISTINCT name, type FROM objects) o LEFT JOIN bodies ON object = name GROUP BY type ORDER BY type;

SELECT eabnof.create_topology('city', :srid, :'tolerance') \gset ignored_
\o /dev/null
SELECT format('CREATE TABLE public.%I (object text PRIMARY KEY, unit text, geom geometry)', level),
       format('INSERT INTO public.%I SELECT object, unit, geom FROM pg_temp.bodies WHERE level = %1$L', level),
       format($$SELECT eabnof.add_solids('city', %L, unit => 'unit', on_problem => 'report')$$, format('public.%I', level)),
       format($$SELECT eabnof.track('city', %L)$$, format('public.%I', level))
FROM bodies GROUP BY level ORDER BY level \gexec
\o
