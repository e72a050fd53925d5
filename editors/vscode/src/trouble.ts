/** Telling the user that there is no server, and what to do about it. */

import * as vscode from "vscode";

import { LANGUAGE } from "./documents";
import type { Lack } from "./launch";

const PYTHON_SOURCES: Partial<Record<NodeJS.Platform, string>> = {
  win32: "from python.org or the Microsoft Store",
  darwin: "from python.org or with Homebrew",
};

const CAUSES: Record<Lack, string> = {
  python:
    "Painlevé needs Python 3.11 or later, and found none that it can use. Install it " +
    `${PYTHON_SOURCES[process.platform] ?? "with your system's package manager"}; no packages are needed.`,
  pythonPath: "The setting painleve.pythonPath does not name a usable Python 3.11 or later.",
  serverPath: "The setting painleve.serverPath does not name a program.",
  server:
    'The Painlevé server is not installed. Run "pipx install ." in a clone of painleve-lsp, ' +
    'or set the path of its "painleve" program.',
};
const UNTRUSTED = " The workspace is not trusted, so its own settings and Python environment were not used.";

export class Trouble implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "painleve.server",
    vscode.StatusBarAlignment.Left,
  );

  private told = false;

  constructor() {
    this.item.name = "Painlevé server";
    this.item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
  }

  /** Someone who only opened a paper is not interrupted. Returns the cause. */
  missing(lack: Lack): string {
    const cause = CAUSES[lack] + (vscode.workspace.isTrusted ? "" : UNTRUSTED);
    this.show("no server", `${cause} Click to look again.`, "painleve.restart");
    if (this.told || vscode.workspace.textDocuments.some(({ languageId }) => languageId === LANGUAGE)) {
      void offerRemedies(cause, lack);
    }
    this.told = true;
    return cause;
  }

  stopped(): void {
    this.show("server stopped", "Show the log", "painleve.showLog");
  }

  clear(): void {
    this.item.hide();
  }

  dispose(): void {
    this.item.dispose();
  }

  private show(state: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text: `$(warning) Painlevé: ${state}`, tooltip, command });
    this.item.show();
  }
}

async function offerRemedies(message: string, lack: Lack): Promise<void> {
  const setting = lack.startsWith("python") ? "painleve.pythonPath" : "painleve.serverPath";
  const download = vscode.Uri.parse("https://www.python.org/downloads/");
  const remedies: { title: string; command: string; argument?: unknown }[] = [
    ...(lack === "python" ? [{ title: "Get Python", command: "vscode.open", argument: download }] : []),
    { title: "Set Path", command: "workbench.action.openSettings", argument: setting },
    { title: "Try Again", command: "painleve.restart" },
  ];
  const choice = await vscode.window.showErrorMessage(message, ...remedies);
  if (choice !== undefined) {
    await vscode.commands.executeCommand(choice.command, choice.argument);
  }
}
