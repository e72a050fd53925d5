/** Choosing one of a block's results. The panel previews the one that is highlighted. */

import * as vscode from "vscode";

import type { Place } from "./documents";
import type { ReportPanel } from "./panel";
import { INSERT } from "./protocol";
import type { Server } from "./server";

export async function pick(server: Server, panel: ReportPanel, place: Place, choice: string): Promise<void> {
  const results = (await server.ask("results", place, { choice })) ?? [];
  if (results.length === 0) {
    void vscode.window.showInformationMessage("There is nothing to insert here.");
    return;
  }
  const items = results.map(({ key, title, text }) => ({
    key,
    label: title.replace(/^Insert /, ""),
    detail: text.replaceAll(/\s+/g, " ").trim(),
  }));
  panel.show(place);
  const chosen = await vscode.window.showQuickPick(items, {
    placeHolder: "Insert which result?",
    matchOnDetail: true,
    ignoreFocusOut: true,
    onDidSelectItem: (item) => panel.point({ key: (item as (typeof items)[number]).key }),
  });
  panel.point(undefined);
  if (chosen !== undefined) {
    await vscode.commands.executeCommand(INSERT, place.uri, place.line, chosen.key);
  }
}
