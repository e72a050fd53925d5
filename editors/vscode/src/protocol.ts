/** What the server adds to the Language Server Protocol. */

import { NotificationType, RequestType, type TextDocumentPositionParams } from "vscode-languageclient/node";

export const LANGUAGE = "painleve";

/** The one command that the editor implements for the server. Its arguments are a URI and a line. */
export const SHOW_REPORT = "painleve.showReport";

export type Format = "html" | "latex";

export interface Report {
  content: string;
  /** The block's name, and its first line from 0. */
  name: string | null;
  line: number;
  /** The version of the document that was reported on. */
  version: number;
  /** Whether some stage is still running. */
  pending: boolean;
}

export const ReportRequest = new RequestType<
  TextDocumentPositionParams & { format: Format },
  Report | null,
  void
>("painleve/report");

export const DidAnalyse = new NotificationType<{ uri: string }>("painleve/didAnalyse");

export const Cursor = new NotificationType<TextDocumentPositionParams>("painleve/cursor");
