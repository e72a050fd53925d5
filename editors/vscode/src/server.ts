/** The language server's process: starting it, stopping it, and asking it for things. */

import { homedir } from "node:os";
import * as vscode from "vscode";
import { type LanguageClientOptions, State } from "vscode-languageclient/node";

import { Client, handleDiagnostics, provideHover } from "./client";
import { ALL_FILES, cursorOf, type Place } from "./documents";
import { choose, type Lack, type Launch } from "./launch";
import { Cursor, DidAnalyse, PICK, type Requests, SHOW_REPORT } from "./protocol";
import { interpreters } from "./python";
import { Trouble } from "./trouble";

export class Server {
  readonly log = vscode.window.createOutputChannel("Painlevé", { log: true });
  private readonly trouble = new Trouble();
  private readonly analysed = new vscode.EventEmitter<string>();
  /** Fires with a document's URI whenever its results change. */
  readonly onDidAnalyse = this.analysed.event;
  private readonly executed = new vscode.EventEmitter<{ command: string; place: Place }>();
  /** Fires when the work of one of the server's commands has ended. */
  readonly onDidExecute = this.executed.event;
  private client: Client | undefined;
  private queue: Promise<void> | undefined;

  /** `script` starts the bundled server. */
  constructor(private readonly script: string) {}

  get running(): boolean {
    return this.client?.isRunning() ?? false;
  }

  /** Whether anything has needed the server yet. */
  get wanted(): boolean {
    return this.queue !== undefined;
  }

  /** Start the server, after stopping the one that runs. Overlapping calls take turns. */
  restart(): Promise<void> {
    this.queue = (this.queue ?? Promise.resolve()).then(() => this.stop()).then(() => this.start());
    return this.queue;
  }

  async dispose(): Promise<void> {
    await this.stop();
    vscode.Disposable.from(this.trouble, this.analysed, this.executed, this.log).dispose();
  }

  /** Ask about a block. The answer is null when there is no block, or no server. */
  async ask<Name extends keyof Requests>(
    name: Name,
    place: Place,
    params: Requests[Name][0],
  ): Promise<Requests[Name][1] | null> {
    await this.queue;
    return this.running ? this.client!.sendRequest(`painleve/${name}`, { ...params, ...at(place) }) : null;
  }

  /** Put a block first. This also sends the edits that the client library holds for 200 ms. */
  focus(place: Place): void {
    if (this.running) {
      this.client!.sendNotification(Cursor, at(place)).catch((error) => this.log.error(error));
    }
  }

  private find(): Promise<Launch | Lack> {
    const settings = vscode.workspace.getConfiguration("painleve");
    return choose(
      {
        serverPath: settings.get("serverPath", "").trim(),
        pythonPath: settings.get("pythonPath", "").trim(),
        script: this.script,
        interpreters: () =>
          interpreters().catch((error) => {
            this.log.warn(`The Python extension named no interpreter: ${error}`);
            return [];
          }),
        log: (message) => this.log.info(message),
      },
      {
        platform: process.platform,
        env: process.env,
        home: homedir(),
        folders: (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
        trusted: vscode.workspace.isTrusted,
      },
    );
  }

  private async start(): Promise<void> {
    const launch = await this.find();
    if (typeof launch === "string") {
      this.log.error(this.trouble.missing(launch));
      return;
    }

    this.log.info(`Starting ${[launch.command, ...launch.args].join(" ")}`);
    const client = new Client("painleve", "Painlevé", launch, this.clientOptions());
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
      documentSelector: ALL_FILES,
      outputChannel: this.log,
      synchronize: { configurationSection: "painleve" },
      initializationOptions: () => ({
        commands: [SHOW_REPORT, PICK],
        didAnalyse: true,
        typeset: true,
        settings: vscode.workspace.getConfiguration("painleve"),
      }),
      middleware: {
        handleDiagnostics,
        provideHover,
        // From the palette or a key, a command comes without arguments and means the block under the cursor.
        executeCommand: async (command, given, next) => {
          const cursor = cursorOf(vscode.window.activeTextEditor);
          const args = given.length === 0 && cursor ? [cursor.uri, cursor.line] : given;
          await next(command, args);
          this.executed.fire({ command, place: { uri: args[0], line: args[1] } });
        },
      },
    };
  }
}

function at({ uri, line }: Place) {
  return { textDocument: { uri }, position: { line, character: 0 } };
}
