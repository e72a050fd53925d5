/** Runs inside the report panel: swaps in each new page, keeps the reader's place, and works the buttons. */

import type { FromPage, Memory, Target, ToPage } from "./messages";
import type { Page } from "./protocol";

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): Memory | undefined;
  setState(memory: Memory): void;
};

const editor = acquireVsCodeApi();
const style = document.getElementById("report-style")!;
const report = document.getElementById("report")!;
const status = document.getElementById("status")!;

let memory: Memory = editor.getState() ?? { block: "", scroll: 0, folds: {} };
let content = "";
let copying: HTMLElement | undefined;
/** The plots that await a picture, and whether their sliders have moved since it was asked for. */
const drawing = new Map<number, boolean>();

function all<T extends HTMLElement>(selector: string, within: ParentNode = report): T[] {
  return [...within.querySelectorAll<T>(selector)];
}

function remember(changes: Partial<Memory>): void {
  memory = { ...memory, ...changes };
  editor.setState(memory);
}

function button(title: string, command: string): HTMLElement {
  const element = Object.assign(document.createElement("button"), { textContent: title });
  element.dataset.command = command;
  return element;
}

/** Replacing a button between the press and the release would lose the click. */
function fill(parent: Element | null, ...children: (string | HTMLElement)[]): void {
  const text = children.map((child) => (typeof child === "string" ? child : child.textContent)).join("");
  if (parent !== null && parent.textContent !== text) {
    parent.replaceChildren(...children);
  }
}

function showPage(page: Page, block: string): void {
  const isSame = block === memory.block;
  if (!isSame) {
    remember({ block, scroll: 0 });
  }
  if (page.content !== content || !isSame) {
    swap(page.content, isSame);
  }
  report.classList.toggle("stale", page.stale);
  fill(report.querySelector(".commands"), ...page.commands.map((c) => button(c.title, c.command)));
  status.classList.toggle("running", page.running !== null);
  if (page.running !== null) {
    const stale = page.stale ? "Stale. " : "";
    fill(status, `${stale}Running ${page.running}… `, button("Cancel", "painleve.cancel"));
  } else {
    fill(status, page.stale ? "Stale: this is of the text before your edit." : "");
  }
}

function swap(html: string, isSame: boolean): void {
  const { scroll, folds } = memory;
  const before = new Map(isSame ? all(".plot").map((plot) => [formulaOf(plot), plot]) : []);
  const page = new DOMParser().parseFromString(html, "text/html");
  style.textContent = page.head.querySelector("style")?.textContent ?? "";
  report.replaceChildren(...page.body.childNodes);
  content = html;
  for (const fold of all<HTMLDetailsElement>("details")) {
    fold.open = folds[fold.dataset.fold!] ?? fold.open;
  }
  // A plot of the same solution keeps its sliders where they are.
  for (const plot of all(".plot")) {
    const old = before.get(formulaOf(plot));
    if (old !== undefined) {
      old.dataset.plot = plot.dataset.plot;
      plot.replaceWith(old);
    }
  }
  window.scrollTo(0, scroll);
}

function formulaOf(plot: HTMLElement): string | undefined {
  return plot.closest(".card")?.querySelector<HTMLElement>("[data-excerpt]")?.dataset.excerpt;
}

function point(target: Target | undefined): void {
  all(".pointed").forEach((element) => element.classList.remove("pointed"));
  const found =
    target &&
    ("key" in target
      ? report.querySelector(`[data-insert="${target.key}"]`)?.closest(".card")
      : report.querySelector(`details[data-topic="${target.topic}"]`));
  if (!found) {
    return;
  }
  for (let fold = found.closest("details"); fold; fold = fold.parentElement!.closest("details")) {
    fold.open = true;
    remember({ folds: { ...memory.folds, [fold.dataset.fold!]: true } });
  }
  if ("key" in target) {
    found.classList.add("pointed");
    // The picker covers the top of the window.
    found.scrollIntoView({ block: "end" });
  } else {
    (found.querySelector('[data-kind="lax"], [data-kind="solution"]') ?? found).scrollIntoView();
  }
}

function draw(plot: HTMLElement): void {
  const number = Number(plot.dataset.plot);
  const isBusy = drawing.has(number);
  drawing.set(number, isBusy);
  if (!isBusy) {
    const values = all<HTMLInputElement>("input", plot).map((slider) => [slider.name, slider.valueAsNumber]);
    editor.postMessage({ kind: "plot", plot: number, values: Object.fromEntries(values) });
  }
}

function showPlot(number: number, html: string | null): void {
  const plot = report.querySelector<HTMLElement>(`[data-plot="${number}"]`);
  const hasMoved = drawing.get(number);
  drawing.delete(number);
  if (plot !== null) {
    plot.querySelector(".graph")!.innerHTML = html ?? "";
    if (hasMoved) {
      draw(plot);
    }
  }
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  switch (data.kind) {
    case "page":
      remember({ place: data.place });
      return showPage(data.page, data.block);
    case "note":
      report.replaceChildren(Object.assign(document.createElement("p"), { textContent: data.text }));
      report.classList.remove("stale");
      content = "";
      return fill(status, "");
    case "edited":
      return report.classList.add("stale");
    case "point":
      return point(data.target);
    case "plot":
      return showPlot(data.plot, data.html);
    case "copied":
      copying?.classList.add("copied");
  }
});

document.addEventListener("click", ({ target }) => {
  const pressed = (target as Element).closest<HTMLElement>("button, summary");
  const { command, insert, copy } = pressed?.dataset ?? {};
  const parent = pressed?.parentElement;
  if (parent instanceof HTMLDetailsElement) {
    remember({ folds: { ...memory.folds, [parent.dataset.fold!]: !parent.open } });
  } else if (command !== undefined) {
    editor.postMessage({ kind: "command", command });
  } else if (insert !== undefined) {
    editor.postMessage({ kind: "command", command: "painleve.insert", key: insert });
  } else if (copy !== undefined) {
    copying?.classList.remove("copied");
    copying = pressed!;
    editor.postMessage({ kind: "copy", notation: copy, excerpt: JSON.parse(parent!.dataset.excerpt!) });
  }
});

report.addEventListener("input", ({ target }) => {
  const slider = target as HTMLInputElement;
  slider.nextElementSibling!.textContent = String(Number(slider.valueAsNumber.toPrecision(4)));
  draw(slider.closest(".plot")!);
});

window.addEventListener("scroll", () => content && remember({ scroll: window.scrollY }));

editor.postMessage({ kind: "ready" });
