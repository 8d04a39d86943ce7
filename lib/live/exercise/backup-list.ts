import { button, element } from "../page/elements.js";
import type { Copy, Work } from "../work/index.js";
import type { Answer } from "./answer.js";

const TITLES: Record<Copy["reason"], string> = {
  reset: "Before a reset",
  import: "Before an import",
  restore: "Before a backup was restored",
  conflict: "When two tabs changed the code",
};

/** The earlier versions of an answer. `afterChange` must move the focus, since the pressed button goes away. */
export function backupList(answer: Answer, work: Work, afterChange: () => void): HTMLElement {
  const list = element("div", { className: "backups" });

  function item(backup: Copy): HTMLElement {
    const time = new Date(backup.keptAt).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" });
    const restore = button("Restore it", () => {
      void answer.restore(backup);
      afterChange();
    });
    const discard = button("Delete it", () => {
      if (!confirm("Delete this backup for good?")) return;
      void answer.discard(backup);
      afterChange();
    });
    return element(
      "details",
      {},
      element("summary", {}, `${TITLES[backup.reason]}, ${time}`),
      element("pre", { className: "code", tabIndex: 0 }, backup.text),
      element("div", { className: "exercise-bar" }, restore, discard),
    );
  }

  let drawn = "";
  function draw(): void {
    const { backups } = answer;
    // Drawing again would fold a backup that the reader is looking at.
    if (JSON.stringify(backups) === drawn) return;
    drawn = JSON.stringify(backups);
    list.replaceChildren(element("h3", {}, "Backups of this exercise"), ...backups.map(item));
    list.hidden = backups.length === 0;
  }

  draw();
  work.watchAll(draw);
  return list;
}
