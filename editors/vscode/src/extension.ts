/** Entry point: wires the server and the report panel to VS Code's commands and events. */

import * as vscode from "vscode";

import { ReportPanel } from "./panel";
import { LANGUAGE, SHOW_REPORT } from "./protocol";
import { Server } from "./server";

let activeServer: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (activeServer = new Server());
  const panel = new ReportPanel(server, context.extensionUri);

  function followCursor(editor: vscode.TextEditor | undefined): void {
    if (editor?.document.languageId === LANGUAGE) {
      server.focus(editor.document, editor.selection.active.line);
      panel.follow(editor.document, editor.selection.active.line);
    }
  }

  /** A lens gives a URI and a line, the title bar's button a URI, the palette nothing. */
  async function showReport(uri?: string | vscode.Uri, line?: number): Promise<void> {
    const editor =
      uri === undefined
        ? vscode.window.activeTextEditor
        : await vscode.window.showTextDocument(vscode.Uri.parse(uri.toString()));
    if (editor?.document.languageId !== LANGUAGE) {
      return;
    }
    // The panel follows the cursor, so the cursor goes to the block that was asked for.
    if (typeof line === "number") {
      editor.selection = new vscode.Selection(line, 0, line, 0);
    }
    panel.show(editor.document, editor.selection.active.line);
  }

  context.subscriptions.push(
    panel,
    vscode.commands.registerCommand(SHOW_REPORT, showReport),
    vscode.commands.registerCommand("painleve.copyLatex", () => copyLatex(server)),
    vscode.commands.registerCommand("painleve.restart", () => server.restart()),
    vscode.commands.registerCommand("painleve.showLog", () => server.log.show()),
    vscode.window.onDidChangeActiveTextEditor(followCursor),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => followCursor(textEditor)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("painleve.serverPath")) {
        void server.restart();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await activeServer?.dispose();
}

async function copyLatex(server: Server): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const report = editor && (await server.report(editor.document, editor.selection.active.line, "latex"));
  if (!report) {
    void vscode.window.showInformationMessage("Put the cursor in an equation first.");
    return;
  }
  await vscode.env.clipboard.writeText(report.content);
  if (report.pending) {
    void vscode.window.showWarningMessage("The analysis is still running: the copied report is partial.");
  } else {
    vscode.window.setStatusBarMessage("Painlevé: report copied as LaTeX", 4000);
  }
}
