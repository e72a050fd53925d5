/** Which documents the server is for. */

import * as vscode from "vscode";

export const LANGUAGE = "painleve";

const CELL = "vscode-notebook-cell";
const SCHEMES = ["file", "untitled", CELL];
/** The setting in `painleve.languages` for each language that others own. */
const PAPERS: Record<string, string> = { latex: "latex", tex: "latex", markdown: "markdown" };
const DISPLAY = /\$\$|\\\[|\\begin\{|^[ \t>]*(```|~~~)\s*(math|deq|painleve)/m;

function selector(languages: string[]) {
  return languages.flatMap((language) => SCHEMES.map((scheme) => ({ scheme, language })));
}

export const EQUATION_FILES = selector([LANGUAGE]);
export const ALL_FILES = selector([LANGUAGE, ...Object.keys(PAPERS)]);

export function isServed(document: vscode.TextDocument): boolean {
  const languages = vscode.workspace.getConfiguration("painleve.languages");
  const switches = [PAPERS[document.languageId], document.uri.scheme === CELL ? "notebook" : undefined];
  return (
    vscode.languages.match(ALL_FILES, document) > 0 &&
    switches.every((name) => name === undefined || languages.get(name) !== false)
  );
}

/** A README without mathematics is no reason to start a Python. */
export function needsServer(document: vscode.TextDocument): boolean {
  return isServed(document) && (document.languageId !== "markdown" || DISPLAY.test(document.getText()));
}

/** A block, by one of its lines. */
export interface Place {
  uri: string;
  line: number;
}

export function cursorOf(editor: vscode.TextEditor | undefined): Place | undefined {
  return editor && isServed(editor.document)
    ? { uri: editor.document.uri.toString(), line: editor.selection.active.line }
    : undefined;
}

export function documentAt({ uri }: Place): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri);
}
