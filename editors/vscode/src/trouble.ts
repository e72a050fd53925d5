/** Telling the user that there is no server, and what to do about it. */

import * as vscode from "vscode";

const INSTALL =
  'The Painlevé server is not installed. Run "pipx install ." in a clone of painleve-lsp, ' +
  'or set the path of its "painleve" program.';
const UNTRUSTED = " The workspace is not trusted, so its own settings and Python environment were not used.";

export class Trouble implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "painleve.server",
    vscode.StatusBarAlignment.Left,
  );

  constructor() {
    this.item.name = "Painlevé server";
    this.item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
  }

  /** No executable was found; `setting` is the path that the user chose, or empty. */
  missing(setting: string): void {
    const cause = setting === "" ? INSTALL : "The setting painleve.serverPath does not name a program.";
    this.show("no server", "Look for the server again", "painleve.restart");
    void offerRemedies(cause + (vscode.workspace.isTrusted ? "" : UNTRUSTED));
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

async function offerRemedies(message: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(
    message,
    { title: "Set Path", command: "workbench.action.openSettings", argument: "painleve.serverPath" },
    { title: "Try Again", command: "painleve.restart", argument: undefined },
  );
  if (choice !== undefined) {
    await vscode.commands.executeCommand(choice.command, choice.argument);
  }
}
