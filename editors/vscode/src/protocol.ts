/** What the server adds to the Language Server Protocol (docs/server.md). */

import { NotificationType, type TextDocumentPositionParams } from "vscode-languageclient/node";

/** The commands that the editor implements for the server. Their first arguments are a URI and a line. */
export const SHOW_REPORT = "painleve.showReport";
export const PICK = "painleve.pick";

export const INSERT = "painleve.insert";

/** The colour of typeset formulas in a hover, as it stands in the address of their image. */
export const FORMULA_COLOUR = "color:%23808080";

export interface Page {
  content: string;
  /** The block's name, and its first line from 0. */
  name: string | null;
  line: number;
  /** The version of the document that was reported on. */
  version: number;
  stale: boolean;
  /** The stage at work. */
  running: string | null;
  commands: { title: string; command: string }[];
}

export interface Result {
  key: string;
  kind: string;
  title: string;
  text: string;
}

/** For each request `painleve/NAME`: its parameters besides the position, and its answer. */
export interface Requests {
  report: [{ format: "latex" }, { content: string; pending: boolean }];
  panel: [{ format: "html" }, Page];
  plot: [{ format: "html"; plot: number; values: Record<string, number> }, string];
  excerpt: [{ notation: string }, string];
  results: [{ choice: string }, Result[]];
}

export const DidAnalyse = new NotificationType<{ uri: string }>("painleve/didAnalyse");

export const Cursor = new NotificationType<TextDocumentPositionParams>("painleve/cursor");
