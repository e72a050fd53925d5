/** Runs inside the report panel: swaps in each new report, and keeps the reader's place in it. */

import type { Message } from "./panel";

declare function acquireVsCodeApi(): { postMessage(message: "ready"): void };

const style = document.getElementById("report-style")!;
const report = document.getElementById("report")!;
let shown = { html: "", block: "" };

function showPage(html: string, block: string): void {
  if (html !== shown.html) {
    const page = new DOMParser().parseFromString(html, "text/html");
    style.textContent = [...page.head.querySelectorAll("style")].map((sheet) => sheet.textContent).join("\n");
    report.replaceChildren(...page.body.childNodes);
  }
  if (block !== shown.block) {
    window.scrollTo(0, 0);
  }
  shown = { html, block };
}

window.addEventListener("message", ({ data }: MessageEvent<Message>) => {
  report.classList.toggle("stale", data.kind === "stale");
  if (data.kind === "page") {
    showPage(data.html, data.block);
  } else if (data.kind === "note") {
    report.replaceChildren(Object.assign(document.createElement("p"), { textContent: data.text }));
    shown = { html: "", block: "" };
  }
});

acquireVsCodeApi().postMessage("ready");
