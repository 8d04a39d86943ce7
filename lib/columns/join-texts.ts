import { vectorOf } from "./build.js";
import { columnsIn } from "./kernel-columns.js";
import { addressOf, kernels, withKernels, type Address } from "./kernels.js";
import { entriesFrom } from "./spans.js";
import { compact } from "./take.js";
import { entryCount, type Entries, type ListVector, type StringVector, type Vector } from "./vector.js";

// A file of rows is written in two steps. Each column becomes a vector of the bytes that stand for its values, and then
// those vectors are joined, row by row. A nested value is joined from its parts in the same way.

/** The values of one column, and the fixed text that goes with them. */
export interface JoinedPart {
  readonly texts: StringVector;
  /** What goes before each value. */
  readonly label: string;
  /** What goes in place of both the label and the value, in a null. */
  readonly forNull: string;
}

/** What goes around each joined row. */
export interface Frame {
  readonly opening: string;
  readonly closing: string;
  /** Whether the labels start with a comma, which the first in each row must lose. */
  readonly dropsFirstComma?: boolean;
}

function wordsIn({ opening, closing }: Frame, parts: readonly JoinedPart[]): Address {
  const words = [opening, closing, ...parts.flatMap(({ label, forNull }) => [label, forNull])];
  return columnsIn([vectorOf("string", words)]);
}

/** An entry for each row, which holds that row's text from each part in turn. */
export function joinParts(parts: readonly JoinedPart[], length: number, frame: Frame): Entries {
  return withKernels(() => {
    const columns = columnsIn(parts.map(({ texts }) => texts));
    const words = wordsIn(frame, parts);
    const size = kernels.measureJoined(columns, parts.length, length, words, length);
    const dropped = frame.dropsFirstComma ? 1 : 0;
    return entriesFrom(length, size, (offsets, bytes) =>
      kernels.joinColumns(columns, parts.length, length, words, dropped, offsets, bytes),
    );
  });
}

/** The text of each list, which holds the text of its elements in turn. `partOf` makes that of all the elements. */
export function joinLists(given: ListVector, partOf: (elements: Vector) => JoinedPart, frame: Frame): StringVector {
  const { length, validity, entries: lists, codes } = compact(given);
  const part = partOf(lists.elements);
  const count = entryCount(lists);
  const entries = withKernels(() => {
    const elements = columnsIn([part.texts]);
    const words = wordsIn(frame, [part]);
    const size = kernels.measureJoined(elements, 1, part.texts.length, words, count);
    const dropped = frame.dropsFirstComma ? 1 : 0;
    return entriesFrom(count, size, (offsets, bytes) =>
      kernels.joinElements(elements, addressOf(lists.offsets), count, words, dropped, offsets, bytes),
    );
  });
  return { type: "string", length, validity, entries, codes };
}

/** A vector in which row `i` is entry `i`. */
export function textsOf(entries: Entries, validity: Vector["validity"] = null): StringVector {
  return { type: "string", length: entryCount(entries), validity, entries, codes: null };
}
