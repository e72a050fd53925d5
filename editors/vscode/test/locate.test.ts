import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { after, test } from "node:test";

import { locate, type Surroundings } from "../src/locate";
import { write } from "./workbench";

const root = mkdtempSync(join(tmpdir(), "painleve-locate-"));
after(() => rmSync(root, { recursive: true }));

function program(name: string): string {
  write(join(root, name), "#!/bin/sh\n");
  return join(root, name);
}

const onPath = program("bin/painleve");
const inWorkspace = program("project/.venv/bin/painleve");
const inHome = program("home/.local/bin/painleve");
write(join(root, "text/painleve"), "not a program");

function find(changes: Partial<Surroundings>) {
  return locate({
    setting: "",
    searchPath: `${root}/text:${root}/bin`,
    home: join(root, "home"),
    folders: [join(root, "project")],
    trusted: true,
    ...changes,
  });
}

test("the server comes from the setting, the PATH, the workspace, the home folder, in that order", () => {
  assert.equal(find({ setting: inHome }), inHome);
  assert.equal(find({}), onPath);
  assert.equal(find({ searchPath: "" }), inWorkspace);
  assert.equal(find({ searchPath: "", folders: [] }), inHome);
  assert.equal(find({ searchPath: "", folders: [], home: root }), undefined);
});

test("the setting may be a name, or start in the home folder or the workspace", () => {
  assert.equal(find({ setting: "painleve" }), onPath);
  assert.equal(find({ setting: "~/.local/bin/painleve" }), inHome);
  assert.equal(find({ setting: "${workspaceFolder}/.venv/bin/painleve" }), inWorkspace);
  assert.equal(find({ setting: ".venv/bin/painleve" }), inWorkspace);
});

test("a setting that names no program gives no server", () => {
  for (const name of ["absent", "bin", "text/painleve"]) {
    assert.equal(find({ setting: join(root, name) }), undefined);
  }
});

test("nothing is taken from an untrusted workspace or the working directory", () => {
  assert.equal(find({ trusted: false, searchPath: "" }), inHome);
  assert.equal(find({ trusted: false, setting: ".venv/bin/painleve" }), undefined);
  assert.equal(find({ trusted: false, setting: "${workspaceFolder}/.venv/bin/painleve" }), undefined);
  assert.equal(find({ trusted: false, searchPath: relative(".", join(root, "bin")) }), inHome);
});
