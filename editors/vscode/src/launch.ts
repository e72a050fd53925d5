/** Choosing what to run: a program that the user named, the bundled server, or an installed one. */

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";

import { installed, named, pythons, type Surroundings } from "./locate";

export interface Wishes {
  /** The settings of these names. In an untrusted workspace VS Code gives the user's own values. */
  serverPath: string;
  pythonPath: string;
  /** The script that starts the bundled server. An extension that was built without one lacks it. */
  script: string;
  /** Those that the Python extension knows. It is slow to start, so it is asked last. */
  interpreters(): Promise<string[]>;
  log(message: string): void;
}

export type Lack = "serverPath" | "pythonPath" | "python" | "server";

/** The working directory is never the workspace, since Python can import from it. */
export type Launch = { command: string; args: string[]; options: { cwd: string } };

const ISOLATED = ["-I", "-S"];
const PROBE_MS = 60_000;

/** A setting that names nothing usable is never replaced by another program. */
export async function choose(wishes: Wishes, around: Surroundings): Promise<Launch | Lack> {
  if (wishes.serverPath !== "") {
    return program(named(wishes.serverPath, around)) ?? "serverPath";
  }
  if (!existsSync(wishes.script)) {
    return program(installed(around) ?? installed(around, await wishes.interpreters())) ?? "server";
  }
  if (wishes.pythonPath !== "") {
    const python = named(wishes.pythonPath, around);
    return (await bundled(python ? [python] : [], wishes)) ?? "pythonPath";
  }
  return (
    (await bundled(pythons(around), wishes)) ??
    (await bundled(await wishes.interpreters(), wishes)) ??
    program(installed(around)) ??
    "python"
  );
}

function program(command: string | undefined): Launch | undefined {
  return command === undefined ? undefined : { command, args: ["serve"], options: { cwd: dirname(command) } };
}

async function bundled(candidates: string[], { script, log }: Wishes): Promise<Launch | undefined> {
  const options = { cwd: dirname(script) };
  for (const python of candidates) {
    try {
      const call = [...ISOLATED, script, "--probe"];
      const { stdout } = await promisify(execFile)(python, call, {
        ...options,
        timeout: PROBE_MS,
        windowsHide: true,
      });
      return { command: JSON.parse(stdout), args: [...ISOLATED, script, "serve"], options };
    } catch (error) {
      const reason = (error as { stderr?: string }).stderr?.trim() || String(error);
      log(`Not using ${python}: ${reason.split("\n")[0]}`);
    }
  }
  return undefined;
}
