/** LaTeX, Markdown and notebooks in real VS Code. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { eventually, expectText, Workbench } from "./workbench";

// A stand-in for LaTeX Workshop.
const TEX_EXTENSION = `
  const { languages, Hover, WorkspaceEdit, Position } = vscode;
  languages.registerHoverProvider("latex", { provideHover: () => new Hover("from the TeX extension") });
  languages.registerRenameProvider("latex", {
    provideRenameEdits(document, _, name) {
      const edit = new WorkspaceEdit();
      edit.insert(document.uri, new Position(0, 0), "% renamed to " + name + "\\n");
      return edit;
    },
  });`;

const NOTEBOOK = {
  nbformat: 4,
  nbformat_minor: 2,
  metadata: {},
  cells: [{ cell_type: "markdown", metadata: {}, source: ["$$ y'' = 6y^2 + x^3 $$"] }],
};

function sample(name: string): string {
  return readFileSync(join(process.env.SAMPLES!, name), "utf8");
}

test("equations in papers", (t) => {
  const files = {
    "paper.tex": sample("paper.tex"),
    "notes.md": sample("notes.md"),
    "cells.ipynb": JSON.stringify(NOTEBOOK),
  };
  return Workbench.run({ files, extensions: { "other.tex": TEX_EXTENSION } }, async (code) => {
    const { page, lines, report } = code;
    const problems = () => code.problems();

    await t.test("LaTeX gets verdicts, and a hover beside that of its own extension", async () => {
      await code.open("paper.tex");
      await expectText(lines, [/pass · indices -1, 4, 6/, /pass · indices -1, 4\b/, /fail/]);
      await code.command("Problems: Focus on Problems View");
      await expectText(problems, [/fail.*\(verdict\)/, /conditional.*\(verdict\)/], /\(syntax\)/);
      await expectText(await code.hover("xxx", /Read as/), [/from the TeX extension/, /pass/]);
      await page.mouse.move(0, 0);
    });

    await t.test("the panel inserts LaTeX", async () => {
      await code.goTo(16);
      await code.command("Painlevé: Show Report");
      await expectText(report, [/pass:/]);
      await code.reportComplete();
      await report.locator("summary", { hasText: "Exact solutions" }).click();
      await report.locator('.card[data-kind="solution"] [data-insert]').first().click();
      await code.page.locator(".tab.dirty").waitFor();
      await code.save();
      assert.match(readFileSync(join(code.folder, "paper.tex"), "utf8"), /\\end\{equation\}\n\\\[ u = /);
    });

    await t.test("renaming is left to the other extension", async () => {
      await eventually(async () => {
        await code.goTo(2);
        await code.press("Escape", "ArrowRight", "ArrowRight", "F2");
        await page.locator(".rename-box input").fill("other", { timeout: 5000 });
      });
      await code.press("Enter");
      await expectText(lines, [/renamed to other/]);
      await code.save();
    });

    await t.test("a setting turns a language off", async () => {
      code.write(".vscode/settings.json", JSON.stringify({ "painleve.languages.latex": false }));
      await expectText(problems, [], /\(verdict\)/);
      await expectText(lines, [], /indices/);
    });

    await t.test("Markdown and a notebook's cell get verdicts", async () => {
      await code.open("notes.md");
      await expectText(lines, [/pass · indices -1, 2/, /fail/, /pass · indices -1, 6/]);
      await page.getByRole("treeitem", { name: "cells.ipynb" }).first().click();
      await expectText(problems, [/cells\.ipynb[^]*fail.*index 6/]);
      assert.doesNotMatch(code.serverLog(), /Internal error/);
    });
  });
});
