// Spark takes a table's size from its files. The letters all say much the same, so they compress to almost nothing, and
// pass under the 10 MB threshold. In memory every one is whole. A merge hint overrules the estimate, and a sort-merge
// join can spill.

import type { DataFrame } from "shufflebook";

export function withLetters(tickets: DataFrame, letters: DataFrame): DataFrame {
  const numbered = tickets.selectExpr("`Summons Number`", "`Summons Number` % 50000 AS letter");
  return numbered.join(letters.hint("merge"), "letter", "left").select("Summons Number", "wording");
}
