/** Where a Python, or an installed `painleve`, may be. */

import { accessSync, constants, lstatSync, readdirSync, readFileSync, statSync } from "node:fs";
import * as path from "node:path";

export interface Surroundings {
  platform: NodeJS.Platform;
  env: Record<string, string | undefined>;
  home: string;
  folders: readonly string[];
  /** Whether the workspace's folders may supply a program. */
  trusted: boolean;
}

const ENVIRONMENTS = [".venv", "venv", ".conda"];
const CONDAS = ["miniforge3", "mambaforge", "miniconda3", "anaconda3", "micromamba", "opt/anaconda3"];
const PYTHON = /^(python(3(\.\d\d+)?)?|py(?=\.exe))(\.exe)?$/;

/** The program that a setting names: by an absolute path, on the PATH, or from `~` or the workspace. */
export function named(setting: string, around: Surroundings): string | undefined {
  const chosen = (around.platform === "win32" && path.extname(setting) === "" ? `${setting}.exe` : setting)
    .replace(/^~(?=[\\/])/, () => around.home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  const folders = chosen === path.basename(chosen) ? searchPath(around) : roots(around);
  return (path.isAbsolute(chosen) ? [chosen] : folders.map((f) => path.join(f, chosen))).find(isExecutable);
}

/** An installed `painleve`. It may also lie in the environment of one of these interpreters. */
export function installed(around: Surroundings, interpreters: readonly string[] = []): string | undefined {
  const beside = interpreters.map(path.dirname).flatMap((folder) => [folder, path.join(folder, "Scripts")]);
  const name = around.platform === "win32" ? "painleve.exe" : "painleve";
  return [...programFolders(around), ...beside].map((folder) => path.join(folder, name)).find(isExecutable);
}

/** Whatever is called like a Python, the likeliest first. Only running one tells if it will do. */
export function pythons(around: Surroundings): string[] {
  const found = programFolders(around)
    .flatMap((folder) => entries(folder).filter((file) => PYTHON.test(path.basename(file))))
    // The aliases of the Microsoft Store can be run, but not examined.
    .filter((file) => (around.platform === "win32" ? exists(file) : isExecutable(file)))
    // Apple's is too old, or else a stub that offers to install Xcode's tools.
    .filter((file) => !(around.platform === "darwin" && file.startsWith("/usr/bin/")));
  return [...new Set(found)];
}

/** An editor that was started from the desktop lacks most of these on its PATH. */
function programFolders(around: Surroundings): string[] {
  const { platform, env, home } = around;
  const inside = (prefix: string) =>
    platform === "win32" ? [prefix, path.join(prefix, "Scripts")] : [path.join(prefix, "bin")];
  const under = (base: string | undefined, folder: string) => (base ? entries(path.join(base, folder)) : []);
  const ofPlatform: Partial<Record<NodeJS.Platform, () => string[]>> = {
    darwin: () => [
      ...under(home, "Library/Python"),
      ...under("/Library", "Frameworks/Python.framework/Versions"),
      "/opt/homebrew",
      "/usr/local",
    ],
    win32: () => [
      ...under(env.APPDATA, "Python"),
      ...under(env.LOCALAPPDATA, "Programs/Python"),
      ...under(env.LOCALAPPDATA, "Python"),
      ...under(env.ProgramFiles, ".").filter((folder) => /^Python/.test(path.basename(folder))),
    ],
  };
  const uv = platform === "win32" ? under(env.APPDATA, "uv/python") : under(home, ".local/share/uv/python");
  return [
    ...searchPath(around),
    ...roots(around).flatMap((root) => ENVIRONMENTS.flatMap((name) => inside(path.join(root, name)))),
    path.join(home, ".local", "bin"),
    ...[...(ofPlatform[platform]?.() ?? []), ...condas(around), ...uv].flatMap(inside),
    ...under(home, ".pyenv/versions").flatMap(inside),
  ].filter((folder) => path.isAbsolute(folder));
}

function condas({ env, home }: Surroundings): string[] {
  const bases = CONDAS.map((name) => path.join(home, name));
  const listed = attempt(() => readFileSync(path.join(home, ".conda", "environments.txt"), "utf8")) ?? "";
  const others = bases.flatMap((base) => entries(path.join(base, "envs")));
  return [env.CONDA_PREFIX ?? "", ...bases, ...listed.split(/\r?\n/), ...others].filter(Boolean);
}

/** A relative entry would mean a different program in each working directory. */
function searchPath({ env }: Surroundings): string[] {
  return (env.PATH ?? "").split(path.delimiter).filter((entry) => path.isAbsolute(entry));
}

function roots({ folders, trusted }: Surroundings): readonly string[] {
  return trusted ? folders : [];
}

/** The highest version first. */
function entries(folder: string): string[] {
  return (attempt(() => readdirSync(folder)) ?? [])
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }))
    .map((name) => path.join(folder, name));
}

function exists(file: string): boolean {
  return attempt(() => lstatSync(file)) !== undefined;
}

function isExecutable(file: string): boolean {
  return attempt(() => (accessSync(file, constants.X_OK), statSync(file).isFile())) ?? false;
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
