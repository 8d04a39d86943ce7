import { realpathSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { WorkbookError } from "../errors.js";
import type { Run } from "./execute.js";
import { type Notebook, serializeNotebook } from "./notebook.js";

const MAX_BYTES = 300_000;

/**
 * Throws unless the notebook is fit to commit: small enough for a repository page, and free of this machine's paths.
 */
export function checkPublishable(notebook: Notebook, { root, path }: Run): void {
  const outputs = notebook.cells.map((cell) => JSON.stringify(cell.outputs ?? []));

  const bytes = Buffer.byteLength(serializeNotebook(notebook));
  if (bytes >= MAX_BYTES) {
    const sizes = outputs.map((text) => text.length);
    const largest = sizes.indexOf(Math.max(...sizes));
    throw new WorkbookError(
      `${path} comes to ${Math.round(bytes / 1000)} KB and must stay under ${MAX_BYTES / 1000} KB. ` +
        `Cell ${largest + 1} has the largest output.`,
    );
  }

  const asInJson = (text: string): string => JSON.stringify(text).slice(1, -1);
  const spellings = [root, realpathSync(root), pathToFileURL(root).href].map(asInJson);
  const leaking = outputs.findIndex((text) => spellings.some((spelling) => containsPath(text, spelling)));
  if (leaking >= 0) {
    throw new WorkbookError(
      `${path}, cell ${leaking + 1}: the output contains ${root}. Print a relative path instead.`,
    );
  }
}

/** Whether the path occurs as a whole. A short root such as /app does not count in "/application" or "data/app". */
function containsPath(json: string, path: string): boolean {
  const escaped = path.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  // Before the path comes an escaped newline or tab, a terminal colour code, or a character that no name has.
  return new RegExp(`(?:\\\\[nt]|\\[\\d+m|[^\\w.-])${escaped}(?![\\w-])`).test(json);
}
