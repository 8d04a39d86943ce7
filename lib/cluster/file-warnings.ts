import { statSync } from "node:fs";
import type { Doubt } from "../operators/task-scope.js";
import { lineNumberAt } from "../sources/text/bytes.js";
import { warn } from "../values/errors.js";

const MOST_A_STAGE = 3;

/** Turns the tasks' doubts into warnings: one of each kind in a session, for each version of a file. */
export class FileWarnings {
  private readonly given = new Set<string>();

  async give(doubts: readonly Doubt[]): Promise<void> {
    const earliestFirst = doubts.toSorted((a, b) => (a.place?.offset ?? 0) - (b.place?.offset ?? 0));
    let count = 0;
    for (const { path, kind, problem, place } of earliestFirst) {
      const key = `${kind} ${statSync(path, { throwIfNoEntry: false })?.mtimeMs} ${path}`;
      if (this.given.has(key)) continue;
      this.given.add(key);
      if (++count > MOST_A_STAGE) continue;
      warn(`${path}${place ? `, line ${await lineNumberAt(path, place.offset, place)}` : ""}: ${problem}`);
    }
    if (count > MOST_A_STAGE) warn(`There are ${count - MOST_A_STAGE} more warnings about these files.`);
  }
}
