// From a file that one knows nothing about to an edit, by what the demo says alone.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { create, psql, ROOT, run, scratch, succeeded } from "./harness.mjs";

const database = create("DATABASE");
const load = (name, env) =>
  run("tests/demo/load.sh", [], { env: { PGDATABASE: database, FILE: join(scratch, name), ...env } });

function refused(cause, name, env) {
  const { status, stderr } = load(name, env);
  assert.equal(status, 1);
  assert.match(stderr, cause);
}

/** Runs the edits that the demo suggests. Gives what the unit's volume was, and then is. */
function tryEdits(name) {
  const [overlap, ...edit] = psql(name, "\\i scripts/demo/edits.sql").match(/^ {4}.*;$/gm);
  assert.match(run("psql", ["--no-psqlrc", "--command", overlap, name]).stderr, /would overlap/);
  const volumes = psql(name, edit.join("\n"));
  assert.equal(psql(name, "SELECT * FROM eabnof.validate('city')"), "");
  return volumes;
}

const box = (x) => `"POLYGON ((${x} 0, ${x + 4} 0, ${x + 4} 5, ${x} 5, ${x} 0))"`;
writeFileSync(join(scratch, "houses.csv"), `Ref,No of floors,WKT\nA,2,${box(0)}\nO'B,1.5,${box(4)}\nC,n/a,${box(8)}\n`);
succeeded(run("ogr2ogr", ["houses.gpkg", "houses.csv"], { cwd: scratch }));
const COLUMNS = { UNIT: "Ref", HEIGHT: "No of floors", STOREY: "2.8" };

test("a zip names its files, and a file its columns", () => {
  writeFileSync(join(scratch, "notes.xml"), "<notes/>");
  succeeded(run("python3", ["-m", "zipfile", "--create", "all.zip", "houses.gpkg", "notes.xml"], { cwd: scratch }));
  refused(/one of its files to FILE=:\nhouses.gpkg\nnotes.xml/, "all.zip");
  refused(/TOP= or HEIGHT=.*\nRef\nNo of floors\n/s, "all.zip/houses.gpkg");
  refused(/TOP= or HEIGHT=.*Ref,No of floors/, "houses.csv");
  refused(/no column floors. It has:.*No of floors/s, "houses.gpkg", { HEIGHT: "floors" });
});

test("a drawing is sent to its guide", () => {
  succeeded(run("ogr2ogr", ["plan.dxf", "houses.csv"], { cwd: scratch }));
  refused(/docs\/floor-plans.md/, "plan.dxf");
});

test("STOREY makes heights of counts, and the table is tracked", () => {
  for (const name of ["houses.csv", "houses.gpkg"]) {
    assert.match(
      succeeded(load(name, COLUMNS)),
      /^A\|0\|5.6\|112.000\|0\nO'B\|0\|4.2\|84.000\|0\nbad_height\|row \w+ = 3/,
    );
    assert.equal(tryEdits(database), "A|112");
  }
  refused(/STOREY is a height/, "houses.gpkg", { ...COLUMNS, STOREY: "2,8" });
  refused(/needs HEIGHT=/, "houses.gpkg", { TOP: "No of floors", STOREY: "3" });
});

test("footprints may have arcs", () => {
  writeFileSync(join(scratch, "silo.csv"), 'h,WKT\n1,"CURVEPOLYGON (CIRCULARSTRING (0 0, 4 0, 0 0))"\n');
  const volume = succeeded(load("silo.csv", { HEIGHT: "h" })).split("|")[3];
  assert.ok(Math.abs(volume - 4 * Math.PI) < 0.01, volume);
});

test("CityJSON gives its best bodies, in a level for each type", () => {
  const sample = readFileSync(join(ROOT, "tests/exchange/sample.city.json"));
  writeFileSync(join(scratch, "it's.city.json"), sample);
  writeFileSync(join(scratch, "town.json.gz"), gzipSync(sample));
  for (const name of ["it's.city.json", "town.json.gz"]) {
    // Tetrahedra on a base of 3, which are 1 and 2 high.
    assert.equal(succeeded(load(name)), "house|0.3|1.3|1.000|7415\npair|-1.7|1.3|3.000|7415");
  }
  assert.equal(psql(database, "SELECT source::text FROM eabnof.tracked ORDER BY 1"), "building\ngenericcityobject");
  refused(/has its own names and heights/, "town.json.gz", { HEIGHT: "h" });
});

test("the edits that are suggested for the street work", () => {
  const street = create("DATABASE");
  psql(street, "\\i examples/block.sql\n\\i examples/street.sql");
  // The flat loses its bay window, of 4 by 1.5 by 3.
  assert.equal(tryEdits(street), "flat 1B|558\nflat 1B|540");
});
