import type { Value } from "../values/types.js";
import { buildVector } from "./build.js";
import { columnsIn } from "./kernel-columns.js";
import { kernels, resultAt, scratchBytes, withKernels } from "./kernels.js";
import { withRowsReplaced } from "./replace-rows.js";
import { entriesFrom } from "./spans.js";
import { spellingOf } from "./spelling.js";
import { take } from "./take.js";
import { isValid, presentReader, type StringVector, type Vector } from "./vector.js";

/** Gives the text of a value that is not null. */
export type Speller = (value: NonNullable<Value>) => string;

/** No value that the kernel spells is longer than a timestamp with all its microseconds. */
const LONGEST_SPELLING = 26;

/** The text of each value, by calling `spell` for each. A null stays null. */
export function spellEach(vector: Vector, spell: Speller): StringVector {
  const read = presentReader(vector);
  const textAt = (row: number): Value =>
    isValid(vector.validity, row) ? spell(read(row) as NonNullable<Value>) : null;
  return buildVector("string", vector.length, textAt) as StringVector;
}

/**
 * Gives what `spellEach` gives, for a `spell` that writes values as a cast does in UTC, or as CSV and JSON do by
 * default. A kernel writes the usual numbers, dates and timestamps, and `spell` only the rest.
 */
export function spellVector(vector: Vector, style: "cast" | "file", spell: Speller): StringVector {
  const spelling = spellingOf(vector.type);
  if (!spelling) return spellEach(vector, spell);
  const { length, validity } = vector;
  const { entries, unusual } = withKernels(() => {
    const rows = scratchBytes(4 * length);
    let count = 0;
    const usual = entriesFrom(length, LONGEST_SPELLING * length, (offsets, bytes) => {
      const { code, scale } = spelling;
      const isForFile = Number(style === "file");
      count = kernels.spellValues(code, scale, isForFile, columnsIn([vector]), length, offsets, bytes, rows);
    });
    return { entries: usual, unusual: resultAt(Int32Array, rows, count) };
  });
  const texts: StringVector = { type: "string", length, validity, entries, codes: null };
  return withRowsReplaced(texts, unusual, () => spellEach(take(vector, unusual), spell));
}
