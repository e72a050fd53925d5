import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { after, test } from "node:test";

import { choose, type Wishes } from "../src/launch";
import { installed, named, pythons, type Surroundings } from "../src/locate";
import { write } from "./workbench";

const root = mkdtempSync(join(tmpdir(), "painleve-locate-"));
after(() => rmSync(root, { recursive: true }));

function program(name: string, body = ""): string {
  write(join(root, name), `#!/bin/sh\n${body}\n`);
  return join(root, name);
}

const onPath = program("bin/painleve");
const inWorkspace = program("project/.venv/bin/painleve");
const inHome = program("home/.local/bin/painleve");
write(join(root, "text/painleve"), "not a program");

function around(changes: Partial<Surroundings> = {}): Surroundings {
  return {
    platform: "linux",
    env: { PATH: `${root}/text:${root}/bin` },
    home: join(root, "home"),
    folders: [join(root, "project")],
    trusted: true,
    ...changes,
  };
}

function bare(home: string, changes: Partial<Surroundings> = {}): Surroundings {
  return around({ env: {}, folders: [], home: join(root, home), ...changes });
}

test("an installed server comes from the PATH, the workspace, the home folder, in that order", () => {
  assert.equal(installed(around()), onPath);
  assert.equal(installed(around({ env: {} })), inWorkspace);
  assert.equal(installed(bare("home")), inHome);
  assert.equal(installed(bare("nobody")), undefined);
});

test("it is found in conda's environments, in pip's user folders, and beside a known interpreter", () => {
  const base = program("conda/miniforge3/envs/waves/bin/painleve");
  assert.equal(installed(bare("conda")), base);
  write(join(root, "listed/.conda/environments.txt"), `${root}/gone\n${root}/conda/miniforge3/envs/waves\n`);
  assert.equal(installed(bare("listed")), base);
  assert.equal(installed(bare("nobody"), [join(base, "../python")]), base);

  const onMac = program("mac/Library/Python/3.12/bin/painleve");
  assert.equal(installed(bare("mac", { platform: "darwin" })), onMac);
  const onWindows = program("Roaming/Python/Python312/Scripts/painleve.exe");
  const env = { APPDATA: join(root, "Roaming") };
  assert.equal(installed(bare("nobody", { platform: "win32", env })), onWindows);
});

test("a setting may be a name, or start in the home folder or the workspace", () => {
  assert.equal(named("painleve", around()), onPath);
  assert.equal(named("~/.local/bin/painleve", around()), inHome);
  assert.equal(named("${workspaceFolder}/.venv/bin/painleve", around()), inWorkspace);
  assert.equal(named(".venv/bin/painleve", around()), inWorkspace);
  for (const name of ["absent", "bin", "text/painleve"]) {
    assert.equal(named(join(root, name), around()), undefined);
  }
});

test("nothing is taken from an untrusted workspace or the working directory", () => {
  const python = program("project/.venv/bin/python");
  const untrusted = around({ trusted: false, env: { PATH: relative(".", join(root, "bin")) } });
  assert.deepEqual([pythons(around()), pythons(untrusted)], [[python], []]);
  assert.equal(installed(untrusted), inHome);
  assert.equal(named(".venv/bin/painleve", untrusted), undefined);
  assert.equal(named("${workspaceFolder}/.venv/bin/painleve", untrusted), undefined);
});

test("a Python is found where Windows installs it, off the PATH", () => {
  const found = ["313", "39"].map((version) => program(`Local/Programs/Python/Python${version}/python.exe`));
  program("Local/Programs/Python/Python313/pythonw.exe");
  const env = { LOCALAPPDATA: join(root, "Local") };
  assert.deepEqual(pythons(bare("nobody", { platform: "win32", env })), found);
});

test("a setting comes first, then the bundled server on any usable Python, then an installed one", async () => {
  const old = program("old/python3", "echo it is Python 3.9.2 >&2; exit 1");
  const good = program("good/python3", 'echo "\\"$0\\""');
  const script = program("extension/start.py");
  const log: string[] = [];
  async function chosen(PATH: string, changes: Partial<Wishes> = {}) {
    const wishes = { serverPath: "", pythonPath: "", script, interpreters: async () => [], ...changes };
    const launch = await choose({ ...wishes, log: (m) => log.push(m) }, bare("nobody", { env: { PATH } }));
    return typeof launch === "string" ? launch : launch.command;
  }

  const everything = `${root}/bin:${root}/old:${root}/good`;
  assert.equal(await chosen(everything), good);
  assert.deepEqual(log, [`Not using ${old}: it is Python 3.9.2`]);
  assert.equal(await chosen(`${root}/old`, { interpreters: async () => [good] }), good);
  assert.equal(await chosen(`${root}/bin:${root}/old`), onPath);
  assert.equal(await chosen(`${root}/old`), "python");

  assert.equal(await chosen(everything, { serverPath: inHome }), inHome);
  assert.equal(await chosen(everything, { serverPath: "absent" }), "serverPath");
  assert.equal(await chosen("", { pythonPath: good }), good);
  assert.equal(await chosen(everything, { pythonPath: old }), "pythonPath");

  assert.equal(await chosen(everything, { script: "absent" }), onPath);
  assert.equal(await chosen(`${root}/good`, { script: "absent" }), "server");
});
