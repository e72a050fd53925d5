/** The packed extension in real VS Code, on the real server. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Locator } from "playwright-core";

import { eventually, textOf, which, Workbench, write } from "./workbench";

// u'' = 6u² + g(x) has the indices -1 and 6, and the condition at 6 is g'' = 0
// (Conte, The Painlevé approach to nonlinear ordinary differential equations).
const FIRST = "equation almost\n  u'' = 6u^2 + x^2\n\nequation kdv\n  u_t + 6 u u_x + u_xxx = 0\n";
const ELLIPTIC = "equation elliptic\n  u'' = 6u^2 - 2\n";

/** Wait until the text has all that is wanted, and not what is unwanted. */
function expectText(source: Locator | (() => Promise<string>), wanted: RegExp[], unwanted?: RegExp) {
  return eventually(async () => {
    const text = await (typeof source === "function" ? source() : textOf(source));
    wanted.forEach((pattern) => assert.match(text, pattern));
    if (unwanted) {
      assert.doesNotMatch(text, unwanted);
    }
  });
}

/** A program that leaves a mark beside itself, then is the real server. */
function markedServer(): string {
  return `#!/bin/sh\ntouch "$0.ran"\nexec '${which("painleve")}' "$@"\n`;
}

test("a session with the server on the PATH", () =>
  Workbench.run({ files: { "first.deq": FIRST, "elliptic.deq": ELLIPTIC } }, async (code) => {
    const { page, editor } = code;
    const problems = () => code.problems();
    const lines = editor.locator(".view-line");

    // The diagnostics of an opened file.
    await code.open("first.deq");
    await editor.locator(".squiggly-warning").first().waitFor();
    await code.command("Problems: Focus on Problems View");
    await expectText(problems, [/-1, 6.*\(family\)/, /6.*\(no-log\)/, /fail.*\(verdict\)/i]);

    // The server's own hover has a table of families; the diagnostics above it have none.
    await eventually(async () => {
      await page.mouse.move(0, 0);
      await lines.getByText("almost").first().hover({ force: true, timeout: 5000 });
      await page.locator(".monaco-hover table").waitFor({ timeout: 5000 });
      assert.match(await textOf(page.locator(".monaco-hover table")), /-1, 6/);
    });
    await page.mouse.move(0, 0);

    // A lens opens the typeset report.
    await eventually(async () => {
      await editor
        .locator(".codelens-decoration a", { hasText: /report/i })
        .first()
        .click({ timeout: 5000 });
      await page.locator("iframe.webview").waitFor({ timeout: 10_000 });
    });
    await expectText(code.report, [/almost/, /fail:/], /kdv/);
    await code.report.locator("math").first().waitFor();

    // An edit changes the diagnostics, the inlay hint and the report; the report follows the cursor too.
    await code.goTo(2);
    await code.press("End", "Backspace", "Backspace");
    await expectText(problems, [/pass.*\(verdict\)/i], /\(no-log\)|fail:/);
    await expectText(lines, [/pass.*-1, 6/], /fail/);
    await expectText(code.report, [/almost/, /pass:/], /fail:/);
    await code.goTo(5);
    await expectText(code.report, [/kdv/], /almost/);
    await code.command("Painlevé: Copy Report as LaTeX");
    await expectText(() => page.evaluate(() => navigator.clipboard.readText()), [/kdv/, /\\chi/]);

    // An inserted solution stays checked as the equation changes.
    await code.open("elliptic.deq");
    await expectText(problems, [/\(solution\)/]);
    await code.goTo(1);
    await eventually(async () => {
      await code.press("Escape", "Control+.");
      const action = page.locator(".action-widget .monaco-list-row", { hasText: /^Insert.*solution/ });
      await action.first().click({ force: true, timeout: 5000 });
      await lines
        .filter({ hasText: /solution\su\s=/ })
        .first()
        .waitFor({ timeout: 5000 });
    });
    await code.goTo(2);
    await code.press("End");
    await page.keyboard.type(" + x^2");
    await expectText(problems, [/\(claim\)/]);
    await editor.locator(".squiggly-error").first().waitFor();

    // A restarted server finds the same, and the log tells of both starts.
    await code.command("Painlevé: Restart Server");
    await expectText(async () => code.serverLog(), [/Starting[^]*Starting/]);
    await expectText(problems, [/\(claim\)/]);
    await code.command("Painlevé: Show Log");
    await expectText(page.locator(".output-view .view-line"), [/Starting/]);
  }));

test("without a server it says how to install one, then finds the workspace's", () =>
  Workbench.run({ files: { "first.deq": FIRST }, hideServer: true }, async (code) => {
    await code.open("first.deq");
    const status = code.page.locator(".statusbar-item", { hasText: "Painlevé: no server" });
    await status.waitFor();
    await code.command("Notifications: Show Notifications");
    await expectText(code.page.locator(".notification-list-item-message"), [/pipx install/]);

    write(join(code.folder, ".venv/bin/painleve"), markedServer());
    await status.click();
    await code.editor.locator(".squiggly-warning").first().waitFor();
    await status.waitFor({ state: "hidden" });
  }));

test("an untrusted workspace cannot choose the executable until it is trusted", () => {
  const files = {
    "first.deq": FIRST,
    ".vscode/settings.json": JSON.stringify({ "painleve.serverPath": "tools/painleve" }),
    "tools/painleve": markedServer(),
  };
  return Workbench.run({ files, untrusted: true }, async (code) => {
    const mark = join(code.folder, "tools/painleve.ran");
    await code.open("first.deq");
    await code.editor.locator(".squiggly-warning").first().waitFor();
    assert.ok(!existsSync(mark));

    await code.command("Workspaces: Manage Workspace Trust");
    await code.page.locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust$/ }).click();
    await eventually(() => assert.ok(existsSync(mark)));
  });
});
