/** The language client. In a paper it adds to what other extensions offer, and replaces nothing. */

import * as vscode from "vscode";
import {
  type DynamicFeature,
  LanguageClient,
  type Middleware,
  type StaticFeature,
} from "vscode-languageclient/node";

import { EQUATION_FILES } from "./documents";
import { FORMULA_COLOUR } from "./protocol";

const SHARED = /^textDocument\/(did.*|hover|inlayHint|codeAction)$/;
const KEPT_HINTS = ["verdict", "syntax", "claim", "internal"];
const VERDICT = /^\*\*(pass|fail|weak|conditional|inconclusive)[^]*?\n\n/;

export class Client extends LanguageClient {
  override registerFeature(feature: StaticFeature | DynamicFeature<unknown>): void {
    const method = "registrationType" in feature ? feature.registrationType.method : "";
    if (method.startsWith("textDocument/") && !SHARED.test(method)) {
      const initialize = feature.initialize.bind(feature);
      feature.initialize = (capabilities) => initialize(capabilities, EQUATION_FILES);
    }
    super.registerFeature(feature);
  }
}

/**
 * The summary's lists of findings are hints at the end of the header, where VS Code would show them above the
 * hover, and bury it. The hover and the panel have them all.
 */
export const handleDiagnostics: Middleware["handleDiagnostics"] = (uri, diagnostics, next) => {
  const isListing = ({ severity, code }: vscode.Diagnostic) =>
    severity === vscode.DiagnosticSeverity.Hint && !KEPT_HINTS.includes(String(code));
  next(
    uri,
    diagnostics.filter((diagnostic) => !isListing(diagnostic)),
  );
};

/** VS Code puts the diagnostics at a position above its hover. */
function showsVerdict(document: vscode.TextDocument, position: vscode.Position): boolean {
  return vscode.languages
    .getDiagnostics(document.uri)
    .some(
      (d) =>
        d.source === "painleve" && d.code === "verdict" && !d.range.isEmpty && d.range.contains(position),
    );
}

/** An image cannot inherit the colour of the text around it. And the verdict need not be said twice. */
export const provideHover: Middleware["provideHover"] = async (document, position, token, next) => {
  const hover = await next(document, position, token);
  const { Light, HighContrastLight } = vscode.ColorThemeKind;
  const light = [Light, HighContrastLight].includes(vscode.window.activeColorTheme.kind);
  for (const part of hover?.contents ?? []) {
    if (part instanceof vscode.MarkdownString) {
      part.value = part.value.replaceAll(FORMULA_COLOUR, `color:%23${light ? "202020" : "e0e0e0"}`);
      if (showsVerdict(document, position)) {
        part.value = part.value.replace(VERDICT, "");
      }
    }
  }
  return hover;
};
