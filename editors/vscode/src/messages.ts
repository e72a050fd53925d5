/** What the panel and its script tell each other. */

import type { Place } from "./documents";
import type { Page } from "./protocol";

/** A result, or the fold of a topic. */
export type Target = { key: string } | { topic: string };

/** A page stays in place, dimmed, after `edited`. `block` is the same for all pages of one block. */
export type ToPage =
  | { kind: "page"; page: Page; block: string; place: Place }
  | { kind: "note"; text: string }
  | { kind: "edited" }
  | { kind: "point"; target: Target | undefined }
  | { kind: "plot"; plot: number; html: string | null }
  | { kind: "copied" };

export type FromPage =
  | { kind: "ready" }
  | { kind: "command"; command: string; key?: string }
  | { kind: "copy"; notation: string; excerpt: object }
  | { kind: "plot"; plot: number; values: Record<string, number> };

/** What VS Code keeps for a panel that is hidden, or whose window is reloaded. */
export interface Memory {
  place?: Place;
  block: string;
  scroll: number;
  /** The folds that were opened or closed by hand. They stay so for other blocks. */
  folds: Record<string, boolean>;
}
