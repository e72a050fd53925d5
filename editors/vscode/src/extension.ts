/** Entry point: wires the server and the report panel to VS Code's commands and events. */

import { readFile } from "node:fs/promises";
import * as vscode from "vscode";

import { cursorOf, LANGUAGE, needsServer, type Place } from "./documents";
import { ReportPanel } from "./panel";
import { pick } from "./picker";
import { PICK, SHOW_REPORT } from "./protocol";
import { Server } from "./server";

let activeServer: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (activeServer = new Server(context.asAbsolutePath("dist/server/start.py")));
  const panel = new ReportPanel(server, context.extensionUri);

  function startFor(documents: readonly vscode.TextDocument[]): void {
    if (!server.wanted && documents.some(needsServer)) {
      void server.restart();
    }
  }

  function followCursor(editor: vscode.TextEditor | undefined): void {
    const place = cursorOf(editor);
    if (place !== undefined) {
      server.focus(place);
      panel.follow(place);
    }
  }

  async function showReport(uri?: string | vscode.Uri, line?: unknown): Promise<void> {
    const place = await visit(uri, line);
    if (place !== undefined) {
      panel.show(place);
    }
  }

  async function pickResult(uri?: string, line?: unknown, choice = "all"): Promise<void> {
    const place = await visit(uri, line);
    if (place !== undefined) {
      await pick(server, panel, place, choice);
    }
  }

  /** An untitled copy, which may be changed freely. */
  async function openSample(): Promise<void> {
    const content = await readFile(context.asAbsolutePath("media/sample.deq"), "utf8");
    const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
    await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
    panel.show({ uri: document.uri.toString(), line: 0 });
  }

  const walkthrough = `${context.extension.id}#start`;
  const { registerCommand, executeCommand } = vscode.commands;
  context.subscriptions.push(
    panel,
    registerCommand(SHOW_REPORT, showReport),
    registerCommand(PICK, pickResult),
    registerCommand("painleve.copyLatex", () => copyLatex(server)),
    registerCommand("painleve.openSample", openSample),
    registerCommand("painleve.getStarted", () =>
      executeCommand("workbench.action.openWalkthrough", walkthrough),
    ),
    registerCommand("painleve.restart", () => server.restart()),
    registerCommand("painleve.showLog", () => server.log.show()),
    vscode.window.onDidChangeActiveTextEditor(followCursor),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => followCursor(textEditor)),
    vscode.workspace.onDidOpenTextDocument((document) => startFor([document])),
    vscode.workspace.onDidChangeTextDocument(({ document }) => startFor([document])),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.wanted && server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      const programs = ["painleve.serverPath", "painleve.pythonPath"];
      if (server.wanted && programs.some((name) => change.affectsConfiguration(name))) {
        void server.restart();
      }
      startFor(vscode.workspace.textDocuments);
    }),
  );
  startFor(vscode.workspace.textDocuments);
  if (!server.wanted && (await hasEquationFiles()) && !server.wanted) {
    void server.restart();
  }
}

export async function deactivate(): Promise<void> {
  await activeServer?.dispose();
}

async function hasEquationFiles(): Promise<boolean> {
  const found = await vscode.workspace.findFiles("**/*.deq", "**/node_modules/**", 1).then(
    (files) => files,
    () => [],
  );
  return found.length > 0;
}

/**
 * The block that a command means. A lens gives a URI and a line, the title bar's button a URI, the palette
 * nothing. The panel follows the cursor, so the cursor goes to a block that was asked for.
 */
async function visit(uri: string | vscode.Uri | undefined, line: unknown): Promise<Place | undefined> {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editor =
    uri === undefined
      ? activeTextEditor
      : ([activeTextEditor, ...visibleTextEditors].find((each) => `${each?.document.uri}` === `${uri}`) ??
        (await vscode.window.showTextDocument(vscode.Uri.parse(`${uri}`))));
  if (editor !== undefined && typeof line === "number") {
    editor.selection = new vscode.Selection(line, 0, line, 0);
  }
  return cursorOf(editor);
}

async function copyLatex(server: Server): Promise<void> {
  const place = cursorOf(vscode.window.activeTextEditor);
  const report = place && (await server.ask("report", place, { format: "latex" }));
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
