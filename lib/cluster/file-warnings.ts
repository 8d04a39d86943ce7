import { fileSystem } from "#platform";
import type { FileWarning } from "../operators/task-scope.js";
import { lineNumberAt } from "../sources/text/bytes.js";
import { warn } from "../values/errors.js";

const MOST_PER_STAGE = 3;

/**
 * Prints the warnings that tasks raise about their input files: each kind once in a session, for each version of a
 * file.
 */
export class FileWarnings {
  private readonly given = new Set<string>();

  async give(warnings: readonly FileWarning[]): Promise<void> {
    const earliestFirst = warnings.toSorted((a, b) => (a.place?.offset ?? 0) - (b.place?.offset ?? 0));
    let count = 0;
    for (const { path, kind, problem, place } of earliestFirst) {
      const key = `${kind} ${fileSystem.statusIfAny(path)?.mtimeMs} ${path}`;
      if (this.given.has(key)) continue;
      this.given.add(key);
      count++;
      if (count > MOST_PER_STAGE) continue;
      const line = place ? `, line ${await lineNumberAt(path, place.offset, place)}` : "";
      warn(`${path}${line}: ${problem}`);
    }
    if (count > MOST_PER_STAGE) warn(`There are ${count - MOST_PER_STAGE} more warnings about these files.`);
  }
}
