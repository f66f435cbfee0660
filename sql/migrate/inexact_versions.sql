-- The first versions whose geometry would not come back from TWKB as it is. All else is derived again, but these cannot be.
SELECT format('The geometry of row %s of unit_version is not on the grid.', id) FROM @topology@.unit_version
WHERE @postgis@.ST_AsBinary(@postgis@.ST_GeomFromTWKB(@postgis@.ST_AsTWKB(geom, 4, 4))) <> @postgis@.ST_AsBinary(geom)
ORDER BY id LIMIT 5
