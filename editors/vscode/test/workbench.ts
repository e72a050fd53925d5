/** Real VS Code (code-server on the loopback interface, in Chromium) with the packed extension installed. */

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

const TIMEOUT_MS = 180_000;

const CHROMIUM_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  // The Problems view draws only the rows that fit.
  "workbench.panel.defaultLocation": "right",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
  // A slow machine must not reach the budget.
  "painleve.budget": 300,
};

export interface Setup {
  /** The workspace's files. One that starts with `#!` is made executable. */
  files: Record<string, string>;
  settings?: Record<string, unknown>;
  /** Leave Python off the PATH too. `painleve` is never on it. */
  hidePython?: boolean;
  /** Stand-ins for other extensions: the body of `activate`, by `publisher.name`. */
  extensions?: Record<string, string>;
  untrusted?: boolean;
  /** Device pixels for each CSS pixel. */
  scale?: number;
}

export function which(program: string): string {
  return execFileSync("sh", ["-c", 'command -v "$0"', program], { encoding: "utf8" }).trim();
}

/** The interpreter itself, outside any virtual environment. */
export function python(): string {
  const call = ["-c", "import os, sys; print(os.path.realpath(sys.executable))"];
  return execFileSync("python3", call, { encoding: "utf8" }).trim();
}

/** Repeat `attempt` until it does not throw. Past the timeout, its last error is thrown. */
export async function eventually<T>(attempt: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(200);
    }
  }
}

/** The text of all matches, with VS Code's no-break spaces and the typographic minus made plain. */
export async function textOf(locator: Locator): Promise<string> {
  return (await locator.allInnerTexts()).join("\n").replaceAll("\u00a0", " ").replaceAll("−", "-");
}

/** Wait until the text has all that is wanted, and not what is unwanted. */
export function expectText(source: Locator | (() => Promise<string>), wanted: RegExp[], unwanted?: RegExp) {
  return eventually(async () => {
    const text = await (typeof source === "function" ? source() : textOf(source));
    wanted.forEach((pattern) => assert.match(text, pattern));
    if (unwanted) {
      assert.doesNotMatch(text, unwanted);
    }
  });
}

/** Runs in the page. The editor's font has one width. */
function middleOf(token: Element, text: string) {
  const { left, top, width, height } = token.getBoundingClientRect();
  const whole = token.textContent!;
  return { x: left + (width * (whole.indexOf(text) + text.length / 2)) / whole.length, y: top + height / 2 };
}

export class Workbench {
  page!: Page;
  private readonly root = fs.mkdtempSync(path.join(tmpdir(), "painleve-vscode-"));
  readonly folder = path.join(this.root, "my equations");
  private browser: Browser | undefined;
  private process: ChildProcess | undefined;

  /** Run `body` in a new VS Code. If it fails, what the window said and the server's log are printed. */
  static async run(setup: Setup, body: (code: Workbench) => Promise<void>): Promise<void> {
    const code = new Workbench();
    try {
      await code.start(setup);
      await body(code);
    } catch (error) {
      console.error(await code.page?.innerText("body").catch(String), code.serverLog());
      throw error;
    } finally {
      await code.stop();
    }
  }

  get editor(): Locator {
    return this.page.locator(".editor-instance .monaco-editor").first();
  }

  /** The report panel's content, two frames deep. */
  get report(): Locator {
    const frame = this.page.frameLocator('iframe.webview[src*="extensionId=painleve-lsp"]');
    return frame.frameLocator("#active-frame").locator("body");
  }

  get lines(): Locator {
    return this.editor.locator(".view-line");
  }

  /** Rest the mouse on some text until the hover has what is wanted. */
  hover(text: string, wanted: RegExp): Promise<Locator> {
    const hover = this.page.locator(".monaco-hover:visible");
    return eventually(async () => {
      await this.page.mouse.move(0, 0);
      await this.press("Escape");
      const token = this.lines.getByText(text).first();
      const { x, y } = await token.evaluate(middleOf, text, { timeout: 5000 });
      await this.page.mouse.move(x, y, { steps: 2 });
      await hover.filter({ hasText: wanted }).waitFor({ timeout: 5000 });
      return hover;
    });
  }

  write(name: string, text: string): void {
    write(path.join(this.folder, name), text);
  }

  async open(name: string): Promise<void> {
    await eventually(async () => {
      await this.page.getByRole("treeitem", { name }).first().click({ timeout: 5000 });
      await this.page
        .locator(`.monaco-editor[data-uri$="${name}"] .view-line`)
        .first()
        .waitFor({ timeout: 5000 });
    });
  }

  /**
   * Run a command by its title in the palette. An open palette keeps the commands that were enabled when it
   * was filled in, and VS Code enables some late, so each attempt opens it anew.
   */
  async command(title: string): Promise<void> {
    const palette = this.page.locator(".quick-input-widget");
    await eventually(async () => {
      await this.press("Escape", "F1");
      await palette.locator("input").fill(`>${title}`, { timeout: 5000 });
      await palette.locator(".label-name").getByText(title, { exact: true }).click({ timeout: 5000 });
    });
  }

  /** Put the cursor at the start of a line, from 1. */
  async goTo(line: number): Promise<void> {
    await this.editor.locator(".native-edit-context, textarea.inputarea").first().focus();
    await this.page.keyboard.press("Control+Home");
    for (let at = 1; at < line; at++) {
      await this.page.keyboard.press("ArrowDown");
    }
  }

  /** The plots come last. Until then the page may be replaced under a click. */
  async reportComplete(): Promise<void> {
    await this.report.locator(".plot").first().waitFor({ state: "attached" });
    await expectText(this.report, [], /Running/);
  }

  async save(): Promise<void> {
    await this.command("File: Save All Files");
    await this.page.locator(".tab.dirty").waitFor({ state: "detached" });
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /** A line for each row of the Problems view: the message, `(CODE)` and the place. */
  async problems(): Promise<string> {
    const rows = await textOf(this.page.locator(".markers-panel .monaco-list-row"));
    return rows.replaceAll(/\npainleve\n(\S+)\n/g, " ($1) ");
  }

  serverLog(): string {
    const logs = path.join(this.root, "user", "logs");
    const names = fs.existsSync(logs) ? fs.readdirSync(logs, { recursive: true, encoding: "utf8" }) : [];
    return names
      .filter((name) => /painleve.*\.log$/.test(name))
      .map((name) => fs.readFileSync(path.join(logs, name), "utf8"))
      .join("\n");
  }

  private async start(setup: Setup): Promise<void> {
    for (const [name, text] of Object.entries(setup.files)) {
      this.write(name, text);
    }
    write(
      path.join(this.root, "user/User/settings.json"),
      JSON.stringify({ ...SETTINGS, ...setup.settings }),
    );
    const address = await this.serve(setup);
    this.browser = await chromium.launch({ executablePath: which("chromium"), args: CHROMIUM_FLAGS });
    this.page = await this.browser.newPage({
      viewport: { width: 1920, height: 1000 },
      deviceScaleFactor: setup.scale ?? 1,
      permissions: ["clipboard-read", "clipboard-write"],
    });
    this.page.setDefaultTimeout(TIMEOUT_MS);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.folder)}`);
  }

  /** Install the extension, start code-server on a free port, and give its address. */
  private async serve({ hidePython, untrusted, extensions }: Setup): Promise<string> {
    const launcher = process.env.CODE_SERVER!;
    const programs = { dirname: which("dirname"), ...(hidePython ? {} : { python3: python() }) };
    fs.mkdirSync(path.join(this.root, "bin"));
    for (const [name, target] of Object.entries(programs)) {
      fs.symlinkSync(target, path.join(this.root, "bin", name));
    }
    for (const [id, body] of Object.entries(extensions ?? {})) {
      const [publisher, name] = id.split(".");
      const manifest = { publisher, name, version: "1.0.0", engines: { vscode: "^1.91.0" }, main: "main.js" };
      const folder = path.join(this.root, "extensions", `${id}-1.0.0`);
      write(
        `${folder}/package.json`,
        JSON.stringify({ ...manifest, activationEvents: ["onLanguage:latex"] }),
      );
      write(`${folder}/main.js`, `const vscode = require("vscode"); exports.activate = () => {${body}};`);
    }
    const env = {
      PATH: path.join(this.root, "bin"),
      HOME: this.root,
      LANG: "C.UTF-8",
      EXTENSIONS_GALLERY: "{}",
      // Keeps VS Code from asking a login shell for another PATH.
      VSCODE_CLI: "1",
    };
    const folders = ["--user-data-dir", `${this.root}/user`, "--extensions-dir", `${this.root}/extensions`];
    execFileSync(launcher, [...folders, "--install-extension", process.env.VSIX!], { env });

    const flags = ["--auth=none", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    const trust = untrusted ? [] : ["--disable-workspace-trust"];
    this.process = spawn(launcher, [...folders, "--bind-addr=127.0.0.1:0", ...flags, ...trust], {
      env,
      detached: true,
    });
    let output = "";
    this.process.stdout!.on("data", (chunk) => (output += chunk));
    this.process.stderr!.on("data", (chunk) => (output += chunk));
    return eventually(() => {
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+\/)/.exec(output)?.[1];
      if (address === undefined) {
        throw new Error(`code-server is not listening:\n${output}`);
      }
      return address;
    });
  }

  private async stop(): Promise<void> {
    await this.browser?.close();
    if (this.process?.exitCode === null) {
      // Its own process group holds the extension host and the language server too.
      process.kill(-this.process.pid!, "SIGKILL");
      await once(this.process, "exit");
    }
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 20 });
  }
}

export function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}
