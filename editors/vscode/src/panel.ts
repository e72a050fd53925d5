/** The report beside the source. It shows the block under the cursor and follows edits. */

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

import { cursorOf, documentAt, type Place } from "./documents";
import type { FromPage, Memory, Target, ToPage } from "./messages";
import type { Server } from "./server";

const VIEW_TYPE = "painleve.report";
/** Keystrokes and stages that come closer together than this share one request. */
const GATHER_MS = 100;
/** Where the report has what a command finds. */
const TOPICS: Record<string, string> = { "painleve.solve": "solutions", "painleve.truncate": "truncation" };

export class ReportPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private source: Place | undefined;
  /** The block that the page shows, which its buttons mean. */
  private shown: Place | undefined;
  private target: Target | undefined;
  private timer: NodeJS.Timeout | undefined;
  private requests = 0;
  private loaded = false;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {
    this.listeners = vscode.Disposable.from(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel, memory: Memory | undefined) => this.restore(panel, memory),
      }),
      server.onDidAnalyse((uri) => {
        if (uri === this.source?.uri) {
          this.schedule();
        }
      }),
      server.onDidExecute(({ command, place }) => {
        const topic = TOPICS[command];
        if (topic !== undefined) {
          this.show(place);
          this.point({ topic });
        }
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.uri.toString() === this.source?.uri && contentChanges.length > 0) {
          this.post({ kind: "edited" });
          this.schedule();
        }
      }),
    );
  }

  show(place: Place): void {
    if (this.panel === undefined) {
      const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Report", where, { enableFindWidget: true }));
    } else if (!this.panel.visible) {
      this.panel.reveal(undefined, true);
    }
    this.follow(place);
  }

  follow(place: Place): void {
    if (place.uri !== this.source?.uri || place.line !== this.source.line) {
      this.source = place;
      this.schedule();
    }
  }

  /** Unfold a part of the next page, and scroll to it. */
  point(target: Target | undefined): void {
    this.target = target;
    target === undefined ? this.post({ kind: "point", target }) : this.schedule();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.listeners.dispose();
  }

  private async restore(panel: vscode.WebviewPanel, memory: Memory | undefined): Promise<void> {
    this.panel?.dispose();
    this.source ??= cursorOf(vscode.window.activeTextEditor) ?? memory?.place;
    this.adopt(panel);
    if (this.source?.uri.startsWith("file:")) {
      // Its editor may be hidden, and the server knows only the documents that are open.
      await vscode.workspace.openTextDocument(vscode.Uri.parse(this.source.uri)).then(undefined, () => {});
    }
  }

  private adopt(panel: vscode.WebviewPanel): void {
    this.panel = panel;
    this.loaded = false;
    panel.onDidChangeViewState(() => (this.loaded &&= panel.visible));
    panel.webview.options = { enableScripts: true, localResourceRoots: [this.extension] };
    panel.webview.html = this.frame(panel.webview);
    panel.webview.onDidReceiveMessage((message: FromPage) =>
      this.hear(message).catch((error) => vscode.window.showErrorMessage(`Painlevé: ${error.message}`)),
    );
    panel.onDidDispose(() => (this.panel = this.shown = undefined));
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
          <div id="status" role="status"></div>
          <script nonce="${nonce}" src="${asset("dist/webview.js")}"></script>
        </body>
      </html>`;
  }

  private async hear(message: FromPage): Promise<void> {
    const place = this.shown;
    if (message.kind === "ready") {
      // The script loads anew each time a hidden panel returns.
      this.loaded = true;
      this.schedule();
    } else if (place === undefined) {
      return;
    } else if (message.kind === "command") {
      const more = message.key === undefined ? [] : [message.key];
      await vscode.commands.executeCommand(message.command, place.uri, place.line, ...more);
    } else if (message.kind === "copy") {
      const params = { ...message.excerpt, notation: message.notation };
      const text = await this.server.ask("excerpt", place, params);
      if (text !== null) {
        await vscode.env.clipboard.writeText(text);
        this.post({ kind: "copied" });
      }
    } else {
      const { plot, values } = message;
      const html = await this.server.ask("plot", place, { format: "html", plot, values }).catch(() => null);
      this.post({ kind: "plot", plot, html });
    }
  }

  private schedule(): void {
    if (this.panel !== undefined && this.loaded) {
      this.timer ??= setTimeout(() => {
        this.timer = undefined;
        this.refresh().catch((error) => this.post({ kind: "note", text: `No report: ${error.message}` }));
      }, GATHER_MS);
    }
  }

  private async refresh(): Promise<void> {
    const source = this.source;
    const request = ++this.requests;
    const page = source ? await this.server.ask("panel", source, { format: "html" }) : null;
    if (request !== this.requests || this.panel === undefined) {
      return;
    }
    this.panel.title = page?.name ? `Report: ${page.name}` : "Report";
    if (source === undefined || page === null) {
      const text = this.server.running ? "Put the cursor in an equation." : "The server is not running.";
      this.shown = undefined;
      this.post({ kind: "note", text });
    } else if (page.version === documentAt(source)?.version) {
      const place = (this.shown = { uri: source.uri, line: page.line });
      this.post({ kind: "page", page, place, block: `${source.uri}#${page.name ?? page.line}` });
      if (this.target !== undefined) {
        this.post({ kind: "point", target: this.target });
        this.target = undefined;
      }
    }
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }
}
