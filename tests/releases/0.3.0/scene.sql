-- What release 0.3.0 was given to make dump.sql, with pg_dump --no-owner. Each logged table of the topology gets rows.
SELECT eabnof.create_topology('t', 28992);
SELECT eabnof.add_level('t', 'plots');
SELECT eabnof.add_level('t', 'parts', within => 'plots', kind => 'building');

CREATE TABLE plots (name text PRIMARY KEY, geom geometry);
INSERT INTO plots VALUES ('P', ST_MakeEnvelope(-2, -2, 38, 6, 28992)), ('Q', ST_MakeEnvelope(-2, 6, 38, 18, 28992));
CREATE TABLE parts (id serial PRIMARY KEY, unit text, bottom float8, top float8, geom geometry);
INSERT INTO parts (unit, bottom, top, geom) VALUES
    ('A', 0, 3, ST_MakeEnvelope(0, 0, 4, 4, 28992)),
    ('B', 0, 6, ST_MakeEnvelope(4.0004, 0, 8, 4, 28992)),
    ('C', 0, 6, ST_MakeEnvelope(7, 0, 12, 4, 28992)),
    ('D', 0, NULL, ST_MakeEnvelope(20, 0, 24, 4, 28992)),
    ('E', 0, 3, ST_MakeEnvelope(30, 0, 34, 4, 28992)),
    ('F', 0, 3, ST_MakeEnvelope(14, 0, 18, 4, 28992));
CREATE TABLE cellars AS SELECT 'V' AS name, 'POLYHEDRALSURFACE Z (
    ((1 8 -1, 5 8 -1, 1 12 -1, 1 8 -1)), ((1 8 -1, 5 8 -1, 1 8 -4, 1 8 -1)),
    ((5 8 -1, 1 12 -1, 1 8 -4, 5 8 -1)), ((1 12 -1, 1 8 -1, 1 8 -4, 1 12 -1)))'::geometry AS geom;
CREATE TABLE walls AS SELECT (ST_Dump(ST_Translate(geom, 10, 0))).geom FROM cellars;
CREATE TABLE signs AS SELECT 'W' AS unit, 'POINT Z (11.5 8.5 -1.5)'::geometry AS geom;

SELECT eabnof.add_parcels('t', 'plots');
SELECT eabnof.extrude('t', 'parts', unit => 'unit', bottom => 'bottom', top => 'top', on_problem => 'report');
SELECT eabnof.add_solids('t', 'cellars', unit => 'name');
SELECT eabnof.add_faces('t', 'walls', labels => 'signs');
SELECT eabnof.track('t', 'parts');
DELETE FROM parts WHERE unit = 'E';
INSERT INTO t.footprint_part (unit, top, geom) VALUES ('shed', 2, ST_Multi(ST_MakeEnvelope(20, 8, 22, 10, 28992)));

BEGIN;
INSERT INTO t.document (reference, type) VALUES ('deed 1', 'deed');
SET LOCAL eabnof.document = 'deed 1';
INSERT INTO t.party (name, type) VALUES ('Owner', 'natural_person'), ('Heirs', 'group'), ('Bank', 'non_natural_person');
INSERT INTO t.party_member (group_id, party_id) VALUES (2, 1);
INSERT INTO t.ba_unit (name) VALUES ('Home');
INSERT INTO t.ba_unit_member (ba_unit_id, unit_id) SELECT 1, id FROM t.unit WHERE name IN ('A', 'Q');
INSERT INTO t.rrr (ba_unit_id, party_id, type, share_numerator, share_denominator) VALUES (1, 1, 'ownership', 1, 3), (1, 2, 'ownership', 2, 3);
INSERT INTO t.rrr (ba_unit_id, party_id, kind, amount) VALUES (1, 3, 'mortgage', 1000);
INSERT INTO t.mortgage_right (mortgage_id, right_id) VALUES (3, 1);
INSERT INTO t.unit_group (name) VALUES ('Ward');
INSERT INTO t.unit_group_member (unit_group_id, unit_id) SELECT 1, id FROM t.unit WHERE name = 'P';
INSERT INTO t.required_relationship (unit_id, other_id, relation) SELECT a.id, b.id, 'touches' FROM t.unit a, t.unit b WHERE (a.name, b.name) = ('A', 'B');
UPDATE t.spatial_unit SET official_area = 16.5, address = 'Mill Lane 1' WHERE name = 'A';
COMMIT;

SELECT eabnof.split_unit('t', 'plots', 'Q', 'LINESTRING (25 6, 25 18)', '{Q1, Q2}');
SELECT eabnof.split_unit('t', 'parts', 'F', 'LINESTRING (16 0, 16 4)', '{F1, F2}');

CREATE TABLE spots AS SELECT ST_PointZ(x, y, x / 40.0, 28992) AS geom FROM generate_series(-10, 50, 20) x, generate_series(-10, 30, 20) y;
CREATE TABLE kerbs AS SELECT 'SRID=28992;LINESTRING Z (0 20 1, 20 22 1.5)'::geometry AS geom;
SELECT eabnof.create_surface('t', 'spots', breaklines => 'kerbs');
SELECT eabnof.surface_raise('t', ST_MakeEnvelope(27, 12, 29, 15, 28992), top => 5);
SELECT eabnof.surface_drape('t', 'plots');

-- Closed versions: of a footprint's unit twice over, of a solid, and of a party. E, F and Q above have ended for good.
UPDATE parts SET top = 4 WHERE unit = 'F1';
UPDATE parts SET top = 3 WHERE unit = 'F1';
UPDATE cellars SET geom = ST_Translate(geom, 0, 0, -1);
SELECT eabnof.add_solids('t', 'cellars', unit => 'name');
UPDATE t.party SET name = 'Savings bank' WHERE name = 'Bank';
