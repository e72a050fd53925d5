/** Takes the README's screenshot: `npm run screenshot -- FILE.png`. */

import { eventually, Workbench } from "./workbench";

const EQUATIONS = `equation almost_p1
  u'' = 6 u^2 + x^2

equation kdv
  u_t + 6 u u_x + u_xxx = 0

equation lorenz
  x' = σ (y - x)
  y' = r x - y - x z
  z' = x y - b z
`;

const settings = {
  "breadcrumbs.enabled": false,
  "workbench.activityBar.location": "hidden",
  "workbench.colorTheme": "Default Light Modern",
};

void Workbench.run({ files: { "equations.deq": EQUATIONS }, settings, scale: 1.5 }, async (code) => {
  const { page, editor } = code;
  await code.open("equations.deq");
  await page.setViewportSize({ width: 1100, height: 640 });
  await code.command("View: Toggle Primary Side Bar Visibility");
  await editor.getByText("conditional").first().waitFor();
  await code.command("Painlevé: Show Report");
  await code.report.locator("svg").first().waitFor();
  await page.mouse.move(0, 0);
  await eventually(() => page.locator(".statusbar .codicon-loading").waitFor({ state: "hidden" }));
  await page.locator(".part.editor").screenshot({ path: process.argv[2] });
});
