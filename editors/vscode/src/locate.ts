/** Finding the server's executable. */

import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";

export interface Surroundings {
  /** The value of `painleve.serverPath`. In an untrusted workspace VS Code gives the user's own value. */
  setting: string;
  /** The `PATH` environment variable. */
  searchPath: string;
  home: string;
  folders: readonly string[];
  /** Whether the workspace's folders may supply the executable. */
  trusted: boolean;
}

const WINDOWS = process.platform === "win32";
const PROGRAM = WINDOWS ? "painleve.exe" : "painleve";
const SCRIPTS = WINDOWS ? "Scripts" : "bin";
const ENVIRONMENTS = [".venv", "venv", ".conda"];

/** The server's absolute path. A setting that names no program is never replaced by another server. */
export function locate(surroundings: Surroundings): string | undefined {
  // A relative entry of PATH would mean a different program in each working directory.
  return candidates(surroundings).filter(path.isAbsolute).find(isExecutable);
}

function candidates({ setting, searchPath, home, folders, trusted }: Surroundings): string[] {
  const roots = trusted ? folders : [];
  const onPath = (name: string) => searchPath.split(path.delimiter).map((entry) => path.join(entry, name));
  if (setting === "") {
    return [
      ...onPath(PROGRAM),
      ...roots.flatMap((root) => ENVIRONMENTS.map((name) => path.join(root, name, SCRIPTS, PROGRAM))),
      // Where pipx and uv install; an editor started from the desktop often lacks it on its PATH.
      path.join(home, ".local", "bin", PROGRAM),
    ];
  }
  const chosen = (WINDOWS && path.extname(setting) === "" ? `${setting}.exe` : setting)
    .replace(/^~(?=[\\/])/, () => home)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(chosen)) {
    return [chosen];
  }
  return chosen === path.basename(chosen) ? onPath(chosen) : roots.map((root) => path.join(root, chosen));
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
