/** The language server's process: starting it, stopping it, and asking it for things. */

import { homedir } from "node:os";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions, State } from "vscode-languageclient/node";

import { locate } from "./locate";
import {
  Cursor,
  DidAnalyse,
  type Format,
  LANGUAGE,
  type Report,
  ReportRequest,
  SHOW_REPORT,
} from "./protocol";
import { Trouble } from "./trouble";

export class Server {
  readonly log = vscode.window.createOutputChannel("Painlevé", { log: true });
  private readonly trouble = new Trouble();
  private readonly analysed = new vscode.EventEmitter<string>();
  /** Fires with a document's URI whenever its results change. */
  readonly onDidAnalyse = this.analysed.event;
  private client: LanguageClient | undefined;
  private queue = Promise.resolve();

  get running(): boolean {
    return this.client?.isRunning() ?? false;
  }

  /** Start the server, after stopping the one that runs. Overlapping calls take turns. */
  restart(): Promise<void> {
    this.queue = this.queue.then(() => this.stop()).then(() => this.start());
    return this.queue;
  }

  async dispose(): Promise<void> {
    await this.stop();
    vscode.Disposable.from(this.trouble, this.analysed, this.log).dispose();
  }

  /** The report of the block at a line; null when there is no block, or no server. */
  async report(document: vscode.TextDocument, line: number, format: Format): Promise<Report | null> {
    return this.running ? this.client!.sendRequest(ReportRequest, { ...at(document, line), format }) : null;
  }

  /** Put the block at a line first. This also sends the edits that the client library holds for 200 ms. */
  focus(document: vscode.TextDocument, line: number): void {
    if (this.running) {
      this.client!.sendNotification(Cursor, at(document, line)).catch((error) => this.log.error(error));
    }
  }

  private async start(): Promise<void> {
    const setting = vscode.workspace.getConfiguration("painleve").get("serverPath", "").trim();
    const command = locate({
      setting,
      searchPath: process.env.PATH ?? "",
      home: homedir(),
      folders: (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
      trusted: vscode.workspace.isTrusted,
    });
    if (command === undefined) {
      this.log.error(setting === "" ? "No server found" : `painleve.serverPath is not a program: ${setting}`);
      this.trouble.missing(setting);
      return;
    }

    this.log.info(`Starting ${command} serve`);
    // Not in the workspace: Python can import from its working directory.
    const executable = { command, args: ["serve"], options: { cwd: dirname(command) } };
    const client = new LanguageClient("painleve", "Painlevé", executable, this.clientOptions());
    this.client = client;
    client.onNotification(DidAnalyse, ({ uri }) => this.analysed.fire(vscode.Uri.parse(uri).toString()));
    client.onDidChangeState(({ newState }) => {
      void vscode.commands.executeCommand("setContext", "painleve.running", newState === State.Running);
      if (newState === State.Running) {
        this.trouble.clear();
      } else if (newState !== State.Starting && client === this.client) {
        this.trouble.stopped();
      }
    });
    // The client library has told the user of a failure.
    await client.start().catch((error) => this.log.error(error));
  }

  private async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error) => this.log.warn(`Stopping the server: ${error}`));
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE })),
      outputChannel: this.log,
      synchronize: { configurationSection: "painleve" },
      initializationOptions: () => ({
        commands: [SHOW_REPORT],
        didAnalyse: true,
        settings: vscode.workspace.getConfiguration("painleve"),
      }),
      middleware: {
        // From the palette or a key, a command comes without arguments and means the block under the cursor.
        executeCommand: (command, args, next) => {
          const editor = vscode.window.activeTextEditor;
          return args.length === 0 && editor !== undefined
            ? next(command, [editor.document.uri.toString(), editor.selection.active.line])
            : next(command, args);
        },
      },
    };
  }
}

function at(document: vscode.TextDocument, line: number) {
  return { textDocument: { uri: document.uri.toString() }, position: { line, character: 0 } };
}
