-- Shapes are stored as TWKB on the grid, which PostGIS reads by itself. A large one, such as the lid or the skin of a street,
-- is stored in chunks instead, one for each cell of a grid, so that an edit writes only the cells that it touches.
-- Its row then has cell_bits, which gives the size of the cells, and its column of TWKB holds only its extent.

CREATE TABLE @topology@._chunk (
    id bigint PRIMARY KEY,
    owner bigint NOT NULL,
    figure text NOT NULL,
    data bytea NOT NULL
);
ALTER TABLE @topology@._chunk ALTER data SET STORAGE MAIN;
COMMENT ON TABLE @topology@._chunk IS 'Internal. The pieces of each large shape. The id is a digest of the figure, its owner and the cell.';
CREATE INDEX _chunk_owner ON @topology@._chunk (owner, figure);

-- These two find their functions only when they run. So the schema does not depend on the extension, and only a large shape needs it.
CREATE FUNCTION @topology@._join_shape(topology regnamespace, figure text, owner bigint, version int, extent bytea) RETURNS geometry
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS 'BEGIN RETURN eabnof._join_shape(topology, figure, owner, version, extent); END';
COMMENT ON FUNCTION @topology@._join_shape IS 'Internal. Puts a large shape together.';

CREATE FUNCTION @topology@._join_numbers(what text, chunks bytea[]) RETURNS text
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS 'BEGIN RETURN eabnof._join_numbers(what, chunks); END';
COMMENT ON FUNCTION @topology@._join_numbers IS 'Internal. The area, volume, edges or ring sizes of a large shape.';

-- An index needs an immutable function, and holds only the box of its result. That box is always the extent's, whatever the chunks hold.
-- So our own writes ask for the extent alone, by a setting.
-- It names the schema and not the table of chunks: Citus distributes no table whose index depends on another table.
-- A reader of a view needs no privilege on the chunks, and gets nothing here without the extent that the view's row has.
CREATE FUNCTION @topology@._large(figure text, owner bigint, version int, extent bytea) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE SECURITY DEFINER
RETURN coalesce(CASE WHEN current_setting('_eabnof.extents_only', true) IS DISTINCT FROM 'on'
                     THEN @topology@._join_shape('@topology@'::regnamespace, figure, owner, version, extent) END, ST_GeomFromTWKB(extent));
COMMENT ON FUNCTION @topology@._large IS 'Internal. The geometry of a large shape, now or in a version of its unit.';

CREATE FUNCTION @topology@._geom(figure text, owner bigint, shape bytea, cell_bits smallint) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ST_SetSRID(CASE WHEN cell_bits IS NULL THEN ST_GeomFromTWKB(shape)
                       ELSE @topology@._large(figure, owner, NULL, shape) END, @srid@);
COMMENT ON FUNCTION @topology@._geom IS 'Internal. The geometry of any shape. Views and indexes call it alike, so that the indexes serve the views.';

GRANT EXECUTE ON FUNCTION @topology@._join_shape, @topology@._join_numbers, @topology@._large, @topology@._geom TO PUBLIC;
