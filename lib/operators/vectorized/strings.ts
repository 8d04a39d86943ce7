import { isUtf8 } from "#platform";
import { booleanVector } from "../../columns/booleans.js";
import { constantVector, vectorOf } from "../../columns/build.js";
import { isSparse } from "../../columns/entries.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import {
  addressOf,
  addressOrNone,
  bytesFrom,
  intsFrom,
  kernels,
  resultAt,
  scratchBytes,
  viewOf,
  withKernels,
  type Address,
} from "../../columns/kernels.js";
import { compact } from "../../columns/take.js";
import { entryCount, type Entries, type FixedVector, type StringVector, type Vector } from "../../columns/vector.js";
import { constantOf } from "../../functions/text/typing.js";
import type { Call, Expression } from "../../plan/expression.js";
import { MAX_INT } from "../../values/long.js";
import { validityOf, vectorsOf, type Shortcut, type ShortcutMaker, type Shortcuts } from "./shortcut.js";

// String functions of whole batches. They work on the UTF-8 bytes where those lie, and make no JavaScript string.

/** Makes a shortcut of a function whose first argument is the text. The text is null wherever any argument is. */
function ofText(call: Call, compute: (text: StringVector, others: Vector[]) => Vector | undefined): Shortcut {
  return (operands, length) => {
    const [first, ...others] = vectorsOf(call, operands, length);
    const text = { ...first, validity: validityOf(operands) } as StringVector;
    return compute(isSparse(length, entryCount(text.entries)) ? compact(text) : text, others);
  };
}

/** The value of an argument that is a constant string, and is not empty. */
function searchedText(argument: Expression | undefined): string | undefined {
  const value = constantOf(argument);
  return typeof value === "string" && value !== "" ? value : undefined;
}

const constantIn = (text: string): Address => columnsIn([vectorOf("string", [text])]);

function isAscii({ entries: { bytes } }: StringVector): boolean {
  return withKernels(() => kernels.isAllAscii(addressOf(bytes), bytes.length) === 1);
}

/** Gives 1 if each character is one byte, 0 if some take more, and undefined for bytes that are not UTF-8. */
function bytewiseFlag(text: StringVector): 0 | 1 | undefined {
  if (text.type === "binary" || isAscii(text)) return 1;
  return isUtf8(text.entries.bytes) ? 0 : undefined;
}

const withEntries = ({ type, length, validity }: StringVector, entries: Entries): StringVector => ({
  type,
  length,
  validity,
  entries,
  codes: null,
});

/** Runs a kernel that marks `count` pieces of the text, and copies them out. */
function cutPieces(
  text: StringVector,
  count: number,
  mark: (column: Address, starts: Address, offsets: Address) => number,
): Entries {
  return withKernels(() => {
    const starts = scratchBytes(4 * count);
    const offsets = scratchBytes(4 * (count + 1));
    viewOf(Int32Array, offsets, 1)[0] = 0;
    const size = mark(columnsIn([text]), starts, offsets);
    const bytes = bytesFrom(size, (to) =>
      kernels.copyEntries(addressOf(text.entries.bytes), starts, count, offsets, to),
    );
    return { offsets: resultAt(Int32Array, offsets, count + 1), bytes };
  });
}

/** Runs a kernel that builds strings: first with no place for them, to measure them, and then to write them. */
function builtEntries(length: number, build: (offsets: Address, to: Address) => number): Entries {
  return withKernels(() => {
    const offsets = scratchBytes(4 * (length + 1));
    const bytes = bytesFrom(build(offsets, 0), (to) => build(offsets, to));
    return { offsets: resultAt(Int32Array, offsets, length + 1), bytes };
  });
}

function substrings(text: StringVector, positions: Vector, counts: Vector): Vector | undefined {
  const isBytewise = bytewiseFlag(text);
  if (isBytewise === undefined) return undefined;
  const intsIn = (vector: Vector): Address => addressOf((vector as FixedVector).values);
  const entries = cutPieces(text, text.length, (column, starts, offsets) =>
    kernels.cutSubstrings(column, text.length, isBytewise, intsIn(positions), intsIn(counts), starts, offsets),
  );
  return withEntries(text, entries);
}

function withoutSpaces(text: StringVector, left: 0 | 1, right: 0 | 1): StringVector {
  const entries = cutPieces(text, text.length, (column, starts, offsets) =>
    kernels.cutSpaces(column, text.length, left, right, starts, offsets),
  );
  return withEntries(text, entries);
}

function trimming(left: 0 | 1, right: 0 | 1): ShortcutMaker {
  return (call) => (call.args.length === 1 ? ofText(call, (text) => withoutSpaces(text, left, right)) : undefined);
}

/** Other scripts have rules of their own, which the row function knows. */
function changingCase(firstLetter: "a" | "A"): ShortcutMaker {
  return (call) =>
    ofText(call, (text) => {
      if (!isAscii(text)) return undefined;
      // Trimming nothing gives each row an entry of its own, and drops the entries that are not in use.
      const { offsets, bytes } = (text.codes || text.validity ? withoutSpaces(text, 0, 0) : text).entries;
      const changed = bytesFrom(bytes.length, (to) =>
        kernels.changeCase(addressOf(bytes), bytes.length, firstLetter.charCodeAt(0), to),
      );
      return withEntries(text, { offsets, bytes: changed });
    });
}

/** Makes a shortcut of a kernel that counts characters. */
function counting(call: Call, count: (text: StringVector, isBytewise: 0 | 1, to: Address) => undefined): Shortcut {
  return ofText(call, (text) => {
    const { length, validity } = text;
    const isBytewise = bytewiseFlag(text);
    if (isBytewise === undefined) return undefined;
    return { type: "int", length, validity, values: intsFrom(length, (to) => count(text, isBytewise, to)) };
  });
}

const characterCount: ShortcutMaker = (call) =>
  counting(call, (text, isBytewise, to) => kernels.countCharacters(columnsIn([text]), text.length, isBytewise, to));

function instr(call: Call): Shortcut | undefined {
  const needle = searchedText(call.args[1]);
  if (needle === undefined) return undefined;
  return counting(call, (text, isBytewise, to) =>
    kernels.locateText(columnsIn([text]), text.length, isBytewise, constantIn(needle), to),
  );
}

/** A test for a constant, as the pieces that `matchPieces` in kernels/strings.ts looks for. */
function matching(piecesOf: (constant: string, call: Call) => string[] | undefined): ShortcutMaker {
  return (call) => {
    const constant = searchedText(call.args[1]);
    const pieces = constant === undefined ? undefined : piecesOf(constant, call);
    if (!pieces) return undefined;
    return ofText(call, (text) => {
      const matches = bytesFrom(text.length, (to) =>
        kernels.matchPieces(columnsIn([text]), text.length, columnsIn([vectorOf("string", pieces)]), to),
      );
      return booleanVector(matches, text.validity);
    });
  };
}

/** A pattern with `_` or with an escape is left to the regular expression. */
function likePieces(pattern: string, { args }: Call): string[] | undefined {
  const isPlain = args.length === 2 && pattern.includes("%") && !/[_\\]/.test(pattern);
  return isPlain ? pattern.split(/%+/) : undefined;
}

const substring: ShortcutMaker = (call) =>
  ofText(call, (text, [positions, counts]) => substrings(text, positions, counts));

function right(call: Call): Shortcut | undefined {
  const count = Number(constantOf(call.args[1]));
  if (!(count > 0)) return undefined;
  return ofText(call, (text) =>
    substrings(text, constantVector("int", -count, text.length), constantVector("int", MAX_INT, text.length)),
  );
}

function splitPart(call: Call): Shortcut | undefined {
  const delimiter = searchedText(call.args[1]);
  const part = Number(constantOf(call.args[2]));
  if (delimiter === undefined || !part) return undefined;
  return ofText(call, (text) => {
    const entries = cutPieces(text, text.length, (column, starts, offsets) =>
      kernels.cutPart(column, text.length, constantIn(delimiter), part, starts, offsets),
    );
    return withEntries(text, entries);
  });
}

/** The text that a regular expression matches, if it has only ordinary characters and escaped punctuation. */
function literalText(pattern: string | undefined): string | undefined {
  const isLiteral = pattern !== undefined && /^(?:[^\\.$^*+?()[\]{}|]|\\[!-/:-@[-`{-~])+$/.test(pattern);
  return isLiteral ? pattern.replace(/\\(.)/g, "$1") : undefined;
}

function split(call: Call): Shortcut | undefined {
  const delimiter = literalText(searchedText(call.args[1]));
  const limit = constantOf(call.args[2]);
  if (delimiter === undefined || typeof limit !== "number" || limit > 0) return undefined;
  return ofText(call, (text) => {
    const { length, validity } = text;
    const offsets = intsFrom(
      length + 1,
      (to) => void kernels.countParts(columnsIn([text]), length, constantIn(delimiter), to),
    );
    const count = offsets[length];
    const entries = cutPieces(text, count, (column, starts, ends) =>
      kernels.cutAllParts(column, length, constantIn(delimiter), starts, ends),
    );
    const elements: Vector = { type: "string", length: count, validity: null, entries, codes: null };
    return { type: call.type, length, validity, entries: { offsets, elements }, codes: null } as Vector;
  });
}

function replace(call: Call): Shortcut | undefined {
  const search = searchedText(call.args[1]);
  const replacement = constantOf(call.args[2]);
  if (search === undefined || typeof replacement !== "string") return undefined;
  return ofText(call, (text) => {
    const entries = builtEntries(text.length, (offsets, to) =>
      kernels.replaceText(columnsIn([text]), text.length, constantIn(search), constantIn(replacement), offsets, to),
    );
    return withEntries(text, entries);
  });
}

/** Joins the parts that are not null, in the rows that `validity` has. */
function joined({ type }: Call, separator: string, parts: readonly Vector[], validity: Uint8Array | null): Vector {
  const { length } = parts[0];
  const columns = [vectorOf("string", [separator]), ...parts];
  const entries = builtEntries(length, (offsets, to) =>
    kernels.joinStrings(columnsIn(columns), columns.length, addressOrNone(validity), length, offsets, to),
  );
  return { type, length, validity, entries, codes: null } as Vector;
}

function concat(call: Call): Shortcut | undefined {
  if (call.args.length === 0 || (call.type !== "string" && call.type !== "binary")) return undefined;
  return (operands, length) => joined(call, "", vectorsOf(call, operands, length), validityOf(operands));
}

function concatWithSeparator(call: Call): Shortcut | undefined {
  const separator = constantOf(call.args[0]);
  const joinsStrings = call.args.length > 1 && call.args.every(({ type }) => type === "string");
  if (typeof separator !== "string" || !joinsStrings) return undefined;
  return (operands, length) => joined(call, separator, vectorsOf(call, operands, length).slice(1), null);
}

export const stringShortcuts: Shortcuts = {
  length: characterCount,
  len: characterCount,
  char_length: characterCount,
  character_length: characterCount,
  instr,
  contains: matching((part) => ["", part, ""]),
  startswith: matching((prefix) => [prefix, ""]),
  endswith: matching((suffix) => ["", suffix]),
  like: matching(likePieces),
  substring,
  substr: substring,
  right,
  trim: trimming(1, 1),
  ltrim: trimming(1, 0),
  rtrim: trimming(0, 1),
  upper: changingCase("a"),
  ucase: changingCase("a"),
  lower: changingCase("A"),
  lcase: changingCase("A"),
  split_part: splitPart,
  split,
  replace,
  concat,
  concat_ws: concatWithSeparator,
};
