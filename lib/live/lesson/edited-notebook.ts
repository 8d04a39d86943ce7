import {
  cellIdOf,
  joined,
  lines,
  parseNotebook,
  serializeNotebook,
  type Cell,
} from "../../workbook/notebooks/notebook.js";
import { assetUrl } from "../assets.js";
import type { Work } from "../work/index.js";
import { editsOf } from "./edits.js";

/**
 * A lesson's notebook with the reader's edits, as the text of its file. An edited cell loses its stored outputs. An edit
 * of a cell that the lesson no longer has goes at the end, as a raw cell, which does not run.
 */
export async function editedNotebook(path: string, work: Work): Promise<string> {
  const response = await fetch(assetUrl(`live/${path}`));
  if (!response.ok) throw new Error(`${response.url} gave ${response.status}`);
  const notebook = parseNotebook(await response.text(), path);
  const unplaced = editsOf(work, path);

  const cells = notebook.cells.map((cell, index): Cell => {
    if (cell.cell_type !== "code") return cell;
    const id = cellIdOf(cell, index);
    const code = unplaced.get(id);
    unplaced.delete(id);
    if (code === undefined || code === joined(cell.source)) return cell;
    return { ...cell, source: lines(code), execution_count: null, outputs: [] };
  });
  for (const code of unplaced.values()) {
    cells.push({ cell_type: "raw", id: crypto.randomUUID(), metadata: {}, source: lines(code) });
  }
  return serializeNotebook({ ...notebook, cells });
}
