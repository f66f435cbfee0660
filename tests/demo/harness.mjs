// Scratch databases and folders, and the programs that a user would run on them.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "eabnof-"));

const undo = [() => rmSync(scratch, { recursive: true })];
process.on("exit", () => {
  for (const step of undo) step();
});

// Neither the caller's arguments nor its make may reach the commands under test.
const ARGUMENTS =
  /^(MAKE.*|FILE|LAYER|UNIT|BOTTOM|TOP|HEIGHT|STOREY|GEOM|SRID|TOLERANCE|ENCODING|DECIMAL|TOPOLOGY|DB|LEVEL|WITHIN|REGISTER|OUT)$/;
const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !ARGUMENTS.test(name)));

export function run(program, args, { env, ...options } = {}) {
  const result = spawnSync(program, args, { cwd: ROOT, encoding: "utf8", env: { ...inherited, ...env }, ...options });
  if (result.error) throw result.error;
  return result;
}

export function succeeded({ status, stdout, stderr }) {
  assert.equal(status, 0, stderr);
  return stdout.trim();
}

export function psql(database, input, format = ["--no-align", "--tuples-only"]) {
  const args = ["--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", ...format, database];
  return succeeded(run("psql", args, { input, env: { PGCLIENTENCODING: "UTF8" } }));
}

/** Makes a DATABASE or a ROLE, which goes when the tests end. Gives its name. */
export function create(kind, options = "") {
  const name = `pages_${process.pid}_${undo.length}`;
  psql("postgres", `CREATE ${kind} ${name} ${options}`);
  undo.push(() => psql("postgres", `DROP ${kind} ${name}`));
  return name;
}

/** The path of a file of real data, or null. */
export function shared(name) {
  const path = join(process.env.EABNOF_SHARED ?? join(ROOT, "../shared"), "data", name);
  return existsSync(path) ? path : null;
}
