// What the store tells the reader. The notices stay at the foot of the window, since a lesson is many screens long.
import { assetUrl } from "../assets.js";
import { button, element } from "../page/elements.js";
import type { Trouble } from "./database.js";

const UNTIL_CLOSED = "You can work on, but your changes last only until you leave this page, so copy or export them.";

const WARNINGS: Record<Trouble, string> = {
  full: `Your work is not being saved, because this browser's storage is full. ${UNTIL_CLOSED}`,
  blocked: `Your work is not being saved, because this browser blocks storage for this site. ${UNTIL_CLOSED}`,
  newer:
    "Some of your work was saved by a newer Shufflebook. It is left untouched, and changes to it here are not saved. " +
    "Reload the page to get the newer site.",
};

export interface Conflict {
  readonly key: string;
  /** The version that is not in the editor. */
  readonly text: string;
  swap(): void;
  discard(): void;
}

let region: HTMLElement | undefined;

function addNotice(notice: HTMLElement): void {
  if (!region) {
    region = element("aside", { className: "work-notices", ariaLabel: "Your saved work" });
    document.head.append(element("link", { rel: "stylesheet", href: assetUrl("work.css") }));
    document.body.append(region);
  }
  region.append(notice);
}

let warning: { trouble: Trouble; notice: HTMLElement } | undefined;

/** Shows a warning, or with no trouble takes it away. One that the reader has hidden stays hidden while it holds. */
export function showTrouble(trouble: Trouble | undefined): void {
  if (trouble === warning?.trouble) return;
  warning?.notice.remove();
  warning = undefined;
  if (!trouble) return;
  const notice: HTMLElement = element(
    "div",
    {},
    element("p", { role: "alert" }, WARNINGS[trouble]),
    button("Hide", () => notice.remove()),
  );
  warning = { trouble, notice };
  addNotice(notice);
}

function conflictNotice({ key, text, swap, discard }: Conflict): HTMLElement {
  const message = `Two tabs changed ${key}, and both versions are kept. One is in the editor, and the other is here.`;
  const otherVersion = element("pre", { tabIndex: 0 }, text);
  const notice: HTMLElement = element(
    "div",
    {},
    element("p", { role: "alert" }, message),
    element("details", {}, element("summary", {}, "Show the other version"), otherVersion),
    button("Swap them", swap),
    button("Discard the other", discard),
    button("Decide later", () => notice.remove()),
  );
  return notice;
}

const conflictNotices = new Map<string, HTMLElement>();

/** Shows these conflicts and no others. A notice that is there already is left alone, so that it keeps the focus. */
export function showConflicts(conflicts: readonly Conflict[]): void {
  const wanted = new Map(conflicts.map((conflict) => [JSON.stringify([conflict.key, conflict.text]), conflict]));
  for (const [id, notice] of conflictNotices) {
    if (wanted.has(id)) continue;
    notice.remove();
    conflictNotices.delete(id);
  }
  for (const [id, conflict] of wanted) {
    if (conflictNotices.has(id)) continue;
    const notice = conflictNotice(conflict);
    conflictNotices.set(id, notice);
    addNotice(notice);
  }
}
