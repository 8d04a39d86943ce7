import { button, element } from "../page/elements.js";
import type { Work } from "../work/index.js";
import { CellEdit, editsOf } from "./edits.js";

function leftover(edit: CellEdit, code: string): HTMLElement {
  const block = element("pre", { className: "code", tabIndex: 0 }, code);
  const toggle = button("Discard", () => {
    if (edit.isEdited) edit.reset();
    else edit.undoReset();
    block.hidden = !edit.isEdited;
    toggle.textContent = edit.isEdited ? "Discard" : "Undo";
  });
  return element("div", {}, block, toggle);
}

/** Shows the reader's edits of cells that the lesson no longer has, if there are any. */
export function leftoverEdits(work: Work, path: string, cellIds: readonly string[]): HTMLElement | undefined {
  const edits = [...editsOf(work, path)].filter(([id, code]) => !cellIds.includes(id) && code.trim() !== "");
  if (edits.length === 0) return undefined;
  return element(
    "details",
    { className: "leftover-edits" },
    element("summary", {}, "You edited code that this lesson no longer has"),
    ...edits.map(([id, code]) => leftover(new CellEdit(work, path, id, ""), code)),
  );
}
