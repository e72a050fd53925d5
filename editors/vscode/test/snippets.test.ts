import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

// Conte and Musette, The Painlevé Handbook. These pass only for special values of their parameters:
const CONDITIONAL = ["duffing", "lorenz"];
// and these for none. The others are the classical equations that pass.
const FAILING = ["fisher", "henon_heiles", "kuramoto_sivashinsky"];

test("each snippet is read without complaint, and has the verdict that its equation is known for", () => {
  const snippets: { prefix: string; body: string[] }[] = Object.values(
    JSON.parse(readFileSync("snippets.json", "utf8")),
  );
  const equations = snippets.filter(({ prefix }) => prefix !== "equation");
  const input = equations
    .flatMap(({ body }) => body)
    .join("\n")
    .replaceAll(/\$\{\d:(\w+)\}/g, "$1");

  const call = ["check", "--json", "--budget", "300", "-"];
  const run = spawnSync("painleve", call, { input, encoding: "utf8", maxBuffer: 2 ** 28 });
  assert.equal(run.status, 0, run.stderr);
  const blocks: { name: string; verdict: string; diagnostics: { code: string }[] }[] = JSON.parse(run.stdout)
    .files[0].blocks;

  const known = (name: string) =>
    CONDITIONAL.includes(name) ? "conditional" : FAILING.includes(name) ? "fail" : "pass";
  assert.deepEqual(
    blocks.map(({ name, verdict }) => `${name}: ${verdict}`),
    equations.map(({ prefix }) => `${prefix}: ${known(prefix)}`),
  );
  assert.deepEqual(
    blocks.flatMap(({ diagnostics }) => diagnostics).filter(({ code }) => code === "syntax"),
    [],
  );
});
