/** The packed extension in real VS Code, on the server inside it. */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { eventually, expectText, python, which, Workbench } from "./workbench";

// u'' = 6u² + g(x) has the indices -1 and 6, and the condition at 6 is g'' = 0
// (Conte, The Painlevé approach to nonlinear ordinary differential equations).
const FIRST = "equation almost\n  u'' = 6u^2 + x^2\n\nequation kdv\n  u_t + 6 u u_x + u_xxx = 0\n";
const ELLIPTIC = "equation elliptic\n  u'' = 6u^2 - 2\n";

test("a session on a machine that has only Python", (t) =>
  Workbench.run({ files: { "first.deq": FIRST, "elliptic.deq": ELLIPTIC } }, async (code) => {
    const { page, editor, lines, report } = code;
    const problems = () => code.problems();
    const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
    const lenses = editor.locator(".codelens-decoration a");

    await t.test("only what fails is a problem", async () => {
      await code.open("first.deq");
      await expectText(lines, [/fail.*-1, 6/, /pass.*-1, 4, 6/]);
      await code.command("Problems: Focus on Problems View");
      await expectText(problems, [/6.*\(no-log\)/, /fail.*\(verdict\)/i], /pass|\(family\)|\(solution\)/);
      assert.match(code.serverLog(), /Starting .* -I -S .*start\.py serve/);
    });

    await t.test("the hover is typeset", async () => {
      const hover = await code.hover("almost", /Fuchs indices .1, 6/);
      const formula = hover.locator('img[src^="data:image/svg+xml"]').first();
      assert.match(decodeURIComponent((await formula.getAttribute("src"))!), /<msup>/);
      await eventually(async () =>
        assert.ok(await formula.evaluate((i: HTMLImageElement) => i.naturalWidth)),
      );
      await page.mouse.move(0, 0);
    });

    await t.test("a lens opens the panel, and an incomplete line leaves all in place", async () => {
      await eventually(async () => {
        await lenses.filter({ hasText: "Report" }).first().click({ timeout: 5000 });
        await page.locator("iframe.webview").waitFor({ timeout: 10_000 });
      });
      await expectText(report, [/almost/, /fail:/], /kdv/);
      await report.locator("math").first().waitFor();

      await code.goTo(2);
      await code.press("End", "Backspace");
      await expectText(lenses, [/Report \(stale\)/]);
      await expectText(lines, [/stale: fail/]);
      await expectText(report, [/fail:/, /Stale/]);
      await code.press("Backspace");
      await expectText(lines, [/pass.*-1, 6/], /fail|stale/);
      await expectText(problems, [], /\(verdict\)|\(no-log\)/);
      await expectText(report, [/almost/, /pass:/], /fail:|Stale/);
    });

    await t.test("the panel follows the cursor, plots a solution, copies it and inserts it", async () => {
      await code.goTo(5);
      await expectText(report, [/kdv/], /almost/);
      await code.reportComplete();
      await report.locator("summary", { hasText: "Exact solutions" }).click();
      const card = report.locator(".card:has(.plot)").first();
      const curve = () => card.locator("polyline").first().getAttribute("points", { timeout: 5000 });
      const before = await eventually(curve);
      await card.locator("input[type=range]").first().press("PageUp");
      await eventually(async () => assert.notEqual(await curve(), before));

      await card.getByRole("button", { name: "Mathematica" }).click();
      await expectText(clipboard, [/^u\[[xt], [xt]\] == /]);
      await card.getByRole("button", { name: "Insert" }).click();
      await expectText(lines, [/solution u =/]);
      await expectText(report, [/Claims/], /Running/);
      await code.goTo(5);
      await code.command("Painlevé: Copy Report as LaTeX");
      await expectText(clipboard, [/kdv/, /\\chi/]);
    });

    await t.test("it scrolls to what a command has found", async () => {
      await report.getByRole("button", { name: "Truncate" }).click();
      const pair = report.locator('.card[data-kind="lax"]').first();
      await eventually(async () => {
        const top = await pair.evaluate((card) => card.getBoundingClientRect().top / window.innerHeight);
        assert.ok((await pair.isVisible()) && top >= 0 && top < 0.9, `the Lax pair is at ${top}`);
      });
    });

    await t.test("a picker previews the solutions, and the inserted one stays checked", async () => {
      await code.save();
      // A file opens beside the panel, and not over it, even after a click there.
      await report.locator("h1").click();
      await code.open("elliptic.deq");
      await code.goTo(1);
      await expectText(report, [/elliptic/, /Exact solutions/], /Running/);
      await eventually(async () => {
        await code.goTo(1);
        await code.press("Escape", "Control+.");
        const action = page.locator(".action-widget .monaco-list-row", { hasText: /one of \d+ solutions/ });
        await action.click({ force: true, timeout: 5000 });
        await page.getByPlaceholder("Insert which result?").waitFor({ timeout: 10_000 });
      });
      await expectText(page.locator(".quick-input-list .monaco-list-row"), [/solution u = /]);
      await report.locator('.card.pointed[data-kind="solution"]').waitFor();
      await page.getByPlaceholder("Insert which result?").press("Enter");
      await expectText(lines, [/solution u =/]);

      await code.goTo(2);
      await code.press("End");
      await page.keyboard.type(" + x^2");
      await expectText(problems, [/\(claim\)/]);
      await editor.locator(".squiggly-error").first().waitFor();
    });

    await t.test("a snippet expands at Tab", async () => {
      await code.goTo(1);
      await code.press("Control+End", "Enter");
      await page.keyboard.type("p2");
      await code.press("Tab");
      await expectText(lines, [/equation p2/, /2 u\^3/]);
    });

    await t.test("a restarted server finds the same, and the log tells of it", async () => {
      await code.command("Painlevé: Restart Server");
      await expectText(async () => code.serverLog(), [/Starting[^]*Starting/]);
      await expectText(problems, [/\(claim\)/]);
      await code.command("Painlevé: Show Log");
      await expectText(page.locator(".output-view .view-line"), [/Starting/]);
    });

    await t.test("the panel survives a reload", async () => {
      await code.goTo(1);
      await code.save();
      const loaded = page.waitForEvent("load");
      await code.command("Developer: Reload Window");
      await loaded;
      await expectText(report, [/elliptic/, /fail:/]);
    });
  }));

test("the walkthrough opens a sample; without a Python it says so, then takes the Python extension's", () => {
  const selected = `
    const folder = vscode.workspace.workspaceFolders[0].uri.fsPath;
    const environment = { executable: { uri: vscode.Uri.file(${JSON.stringify(python())}) } };
    return { environments: {
      known: [],
      refreshEnvironments: async () => {},
      getActiveEnvironmentPath: () => ({}),
      resolveEnvironment: async () => require("fs").existsSync(folder + "/selected") ? environment : undefined,
    } };`;
  const setup = {
    files: { "empty.txt": "" },
    hidePython: true,
    extensions: { "ms-python.python": selected },
  };
  return Workbench.run(setup, async (code) => {
    await code.command("Painlevé: Get Started");
    await code.page.locator(".monaco-button", { hasText: "Open a Sample" }).click();
    const status = code.page.locator(".statusbar-item", { hasText: "Painlevé: no server" });
    await status.waitFor();
    await code.command("Notifications: Show Notifications");
    await expectText(code.page.locator(".notification-list-item-message"), [/needs Python 3\.11/]);

    code.write("selected", "");
    await status.click();
    await status.waitFor({ state: "hidden" });
    await expectText(code.lines, [/fail.*-1, 6/, /conditional/, /pass.*-1, 4, 6/]);
    await expectText(code.report, [/fail:/]);
  });
});

test("an untrusted workspace cannot choose the executable until it is trusted", () => {
  const files = {
    "first.deq": FIRST,
    ".vscode/settings.json": JSON.stringify({ "painleve.serverPath": "tools/painleve" }),
    // It leaves a mark beside itself, then is the installed server.
    "tools/painleve": `#!/bin/sh\n: > "$0.ran"\nexec '${which("painleve")}' "$@"\n`,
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
