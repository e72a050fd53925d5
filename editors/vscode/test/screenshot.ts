/** Takes the README's screenshot: `npm run screenshot -- FILE.png`. */

import { Workbench } from "./workbench";

const EQUATIONS = `equation almost_p1
  u'' = 6 u^2 + x^2

equation p2
  u'' = 2 u^3 + x u + α

equation lorenz
  x' = σ (y - x)
  y' = r x - y - x z
  z' = x y - b z

equation kdv
  u_t + 6 u u_x + u_xxx = 0
  solution u = 2 k^2 sech(k x - 4 k^3 t)^2`;

const settings = {
  "breadcrumbs.enabled": false,
  "editor.lightbulb.enabled": "off",
  "editor.scrollBeyondLastLine": false,
  "workbench.activityBar.location": "hidden",
  "workbench.editor.enablePreview": false,
};

void Workbench.run({ files: { "equations.deq": EQUATIONS }, settings, scale: 1.25 }, async (code) => {
  const { page, editor } = code;
  await code.open("equations.deq");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await editor.getByText("conditional").waitFor();
  await code.goTo(2);
  await code.command("Painlevé: Show Report");
  await page.setViewportSize({ width: 1100, height: 660 });
  await code.report.locator("svg").first().waitFor();
  await code.report.getByText("Still running").waitFor({ state: "hidden" });
  await page.mouse.move(0, 0);
  await page.locator(".part.editor").screenshot({ path: process.argv[2], animations: "disabled" });
});
