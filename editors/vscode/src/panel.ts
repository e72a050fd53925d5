/** The report beside the source. It shows the block under the cursor and follows edits. */

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

import type { Server } from "./server";

/** What the panel's script is sent. A page stays in place, dimmed, while it is `stale`. */
export type Message =
  { kind: "page"; html: string; block: string } | { kind: "note"; text: string } | { kind: "stale" };

/** Keystrokes and stages that come closer together than this share one request. */
const GATHER_MS = 100;

export class ReportPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private source: { document: vscode.TextDocument; line: number } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private requests = 0;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {
    this.listeners = vscode.Disposable.from(
      server.onDidAnalyse((uri) => {
        if (uri === this.source?.document.uri.toString()) {
          this.schedule();
        }
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.source?.document && contentChanges.length > 0) {
          this.post({ kind: "stale" });
          this.schedule();
        }
      }),
    );
  }

  show(document: vscode.TextDocument, line: number): void {
    this.panel ??= this.create();
    this.panel.reveal(undefined, true);
    this.follow(document, line);
  }

  follow(document: vscode.TextDocument, line: number): void {
    if (document !== this.source?.document || line !== this.source.line) {
      this.source = { document, line };
      this.schedule();
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "painleve.report",
      "Report",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [this.extension] },
    );
    panel.webview.html = this.frame(panel.webview);
    // The script says when it has loaded, which it does anew each time a hidden panel returns.
    panel.webview.onDidReceiveMessage(() => this.schedule());
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private frame(webview: vscode.Webview): string {
    const asset = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(this.extension, file));
    const nonce = randomUUID();
    const own = webview.cspSource;
    const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src ${own} 'unsafe-inline'; font-src ${own}`;
    return `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <style id="report-style"></style>
          <link rel="stylesheet" href="${asset("media/panel.css")}">
        </head>
        <body>
          <div id="report"></div>
          <script nonce="${nonce}" src="${asset("dist/webview.js")}"></script>
        </body>
      </html>`;
  }

  private schedule(): void {
    if (this.panel !== undefined) {
      this.timer ??= setTimeout(() => {
        this.timer = undefined;
        this.refresh().catch((error) => this.post({ kind: "note", text: `No report: ${error.message}` }));
      }, GATHER_MS);
    }
  }

  private async refresh(): Promise<void> {
    if (this.source === undefined) {
      return;
    }
    const { document, line } = this.source;
    const request = ++this.requests;
    const report = await this.server.report(document, line, "html");
    if (request !== this.requests || this.panel === undefined) {
      return;
    }
    this.panel.title = report?.name ? `Report: ${report.name}` : "Report";
    if (report === null) {
      const text = this.server.running ? "Put the cursor in an equation." : "The server is not running.";
      this.post({ kind: "note", text });
    } else if (report.version === document.version) {
      const block = `${document.uri}#${report.name ?? report.line}`;
      this.post({ kind: "page", html: report.content, block });
    }
  }

  private post(message: Message): void {
    void this.panel?.webview.postMessage(message);
  }
}
