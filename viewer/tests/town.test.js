// San Román: 2,236 buildings on 3,754 parcels.

import assert from "node:assert/strict";
import { test } from "node:test";
import { create, psql, shared } from "../../tests/demo/harness.mjs";
import { isBlue, isRed, isYellow, withBrowser, write } from "./pages.js";

const files = { parts: shared("san-roman-parts.csv.gz"), parcels: shared("san-roman-parcels.csv.gz") };

await test("a whole town takes a few draw calls, and answers clicks", {
  skip: files.parts && files.parcels ? false : "needs the real data",
}, async (t) => {
  const DB = create("DATABASE");
  for (const [table, file] of Object.entries(files)) {
    psql(
      DB,
      `CREATE TABLE ${table} (id int PRIMARY KEY, unit text, bottom float8, top float8, geom geometry);
              \\copy ${table} FROM PROGRAM 'zcat "${file}"' CSV HEADER`,
    );
  }
  psql(
    DB,
    `SELECT eabnof.create_topology('t', 25830);
            SELECT eabnof.add_parcels('t', 'parcels', unit => 'unit', on_problem => 'report');
            SELECT eabnof.extrude('t', 'parts', unit => 'unit', bottom => 'bottom', top => 'top', on_problem => 'report')`,
  );

  await withBrowser(async (open) => {
    const view = await open(write({ TOPOLOGY: "t", DB }));
    const { page } = view;
    assert.deepEqual(await view.texts("#levels li"), ["parts 2,236", "parcels 3,754"]);
    assert.equal(await view.text("#problem-count"), psql(DB, "SELECT count(*) FROM t.problem"));
    const frame = await view.drawCalls(() => page.press("#view", "+"));

    await page.getByRole("button", { name: /^\d+ more$/ }).click();
    await page.locator("#problems button").nth(60).click();
    assert.ok((await view.picture()).around(2).every(isRed));

    const trespasser = "3818417UK5331N";
    const building = psql(
      DB,
      `SELECT round(volume::numeric, 2) FROM t.unit_3d WHERE level = 'parts' AND name = '${trespasser}'`,
    );
    await page.fill("#search", trespasser);
    await page.locator("#results").getByRole("button", { name: "parts" }).click();
    assert.ok((await view.text("#details dl")).startsWith(`Volume ${Number(building).toLocaleString("en")} m³`));
    assert.match((await view.listed("Shares space with")).join(), /3818409UK5331N · parcels 82\.\d+ m³/);

    const lit = (await view.picture()).around().filter(isYellow);
    const [dx, dy] = lit[lit.length >> 2].slice(3);
    await page.press("#view", "Escape");
    assert.ok((await view.picture()).around(8, dx, dy).some(isBlue));
    const withClick = await view.drawCalls(async () => assert.equal(await view.click(dx, dy), trespasser));
    const withSection = await view.drawCalls(() => view.choose("Flat"));
    t.diagnostic(`draw calls: ${frame} a frame, ${withClick} with a click, ${withSection} with a section`);
    assert.ok(frame > 0 && Math.max(frame, withClick, withSection) <= 12);
    await view.close();
  });
});
