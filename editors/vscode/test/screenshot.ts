/** Takes the README's screenshot: `editors/test.sh screenshot`. */

import { expectText, Workbench } from "./workbench";

const EQUATIONS = `equation almost_p1
  u'' = 6 u^2 + x^2

equation p2
  u'' = 2 u^3 + x u + α

equation ks
  ν u''' + b u'' + μ u' + u^2/2 + A = 0

equation lorenz
  x' = σ (y - x)
  y' = r x - y - x z
  z' = x y - b z

equation burgers
  u_t + u u_x = ν u_xx`;

const settings = {
  "breadcrumbs.enabled": false,
  "editor.lightbulb.enabled": "off",
  "editor.scrollBeyondLastLine": false,
  "workbench.activityBar.location": "hidden",
  "workbench.editor.enablePreview": false,
};

void Workbench.run({ files: { "equations.deq": EQUATIONS }, settings, scale: 1.25 }, async (code) => {
  const { page, lines, report } = code;
  await code.open("equations.deq");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await page.setViewportSize({ width: 1240, height: 680 });
  await expectText(lines, [/fails unless/, /conditional/]);
  await code.goTo(16);
  await code.command("Painlevé: Show Report");
  await expectText(report, [/Exact solutions/], /Running/);
  await expectText(page.locator(".statusbar"), [], /Painlevé:/);
  await report.locator("summary", { hasText: "Exact solutions" }).click();
  await report
    .locator(".card:has(.plot)")
    .first()
    .evaluate((card) => card.scrollIntoView({ block: "end" }));
  await page.mouse.move(0, 0);
  await page.locator(".part.editor").screenshot({ path: process.argv[2], animations: "disabled" });
});
