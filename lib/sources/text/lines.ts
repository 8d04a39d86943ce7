import { joinedArrays } from "../../columns/arrays.js";
import { addressOf, kernels, owned, resultAt, scratchBytes, viewOf, withKernels } from "../../columns/kernels.js";
import type { Spans } from "../../columns/order.js";
import { CR, LF } from "./bytes.js";
import { separatorsIn } from "./line-separator.js";

/** Gives where the record that starts at a position ends, or -1 if the text ends first. */
export type EndFinder = (start: number) => number;

/** Makes the whole text one record, when given as `multiLineEnds`. */
export const neverEnds = (): EndFinder => () => -1;

export interface LineRules {
  /** A line that starts with this byte is left out. */
  readonly comment?: number;
  readonly keepsBlankLines?: boolean;
  /** What ends a line, in place of LF, CR and CRLF. */
  readonly lineSeparator?: string;
  readonly multiLine: boolean;
  /** Finds the ends of records that can span lines, if `multiLine` lets them. */
  readonly multiLineEnds?: (text: Buffer, lineEnd: EndFinder) => EndFinder;
}

/** Which lines of a text are wanted. */
export interface LineRange {
  /** The wanted lines start between these two byte offsets. */
  readonly first: number;
  readonly last: number;
  /** A split drops its first line, which the split before it has read. */
  readonly dropsFirstLine: boolean;
  /** Whether the text runs to the end of the file, where the last line needs no line end. */
  readonly isFileEnd: boolean;
}

/** Where each LF and CR is. */
function lineBreaks(text: Buffer): Int32Array {
  return withKernels(() => {
    const counted = scratchBytes(4);
    const places = owned(kernels.findLineBreaks(addressOf(text), text.length, counted));
    return resultAt(Int32Array, places, viewOf(Int32Array, counted, 1)[0]);
  });
}

/** Finds the next line break. The finder only moves forward, so ask it about positions in rising order. */
function lineEnds(breaks: Int32Array): EndFinder {
  let next = 0;
  return (start) => {
    while (next < breaks.length && breaks[next] < start) next++;
    return next < breaks.length ? breaks[next] : -1;
  };
}

/** The size is 0 where lines end with LF, CR or CRLF. */
const separatorSize = ({ lineSeparator }: LineRules): number => Buffer.byteLength(lineSeparator ?? "");

function recordEnds(text: Buffer, first: number, endOf: EndFinder, size: number): Int32Array {
  const ends = [];
  let start = first;
  while (start < text.length) {
    const end = endOf(start);
    if (end < 0) break;
    ends.push(end);
    const lineBreakSize = text[end] === CR && text[end + 1] === LF ? 2 : 1;
    start = end + (size || lineBreakSize);
  }
  return Int32Array.from(ends);
}

function breaksOf(text: Buffer, { first, isFileEnd }: LineRange, rules: LineRules): Int32Array {
  const { lineSeparator, multiLine, multiLineEnds } = rules;
  const all = lineSeparator ? separatorsIn(text, Buffer.from(lineSeparator), first) : lineBreaks(text);
  const endOf = multiLine && multiLineEnds?.(text, lineEnds(all));
  const breaks = endOf ? recordEnds(text, first, endOf, separatorSize(rules)) : all;
  if (isFileEnd) return joinedArrays(Int32Array, [breaks, Int32Array.of(text.length)]);
  // A CR that ends the text may be half of a CRLF.
  const mayBeHalf = !lineSeparator && text.at(-1) === CR && breaks.at(-1) === text.length - 1;
  return mayBeHalf ? breaks.subarray(0, -1) : breaks;
}

/**
 * Finds the whole lines of a text, without their line ends. `stop` is the offset at which the unread rest of the text
 * starts.
 */
export function linesOf(text: Buffer, range: LineRange, rules: LineRules): Spans & { readonly stop: number } {
  const breaks = breaksOf(text, range, rules);
  const last = Math.min(range.last, text.length - 1);
  return withKernels(() => {
    const bytes = addressOf(text);
    const starts = scratchBytes(4 * breaks.length);
    const ends = scratchBytes(4 * breaks.length);
    const stop = scratchBytes(4);
    const found = kernels.listLines(
      bytes,
      text.length,
      addressOf(breaks),
      breaks.length,
      separatorSize(rules),
      range.first,
      last,
      starts,
      ends,
      stop,
    );
    const skipped = range.dropsFirstLine ? Math.min(1, found) : 0;
    const count = rules.keepsBlankLines
      ? found - skipped
      : kernels.dropBlankLines(bytes, starts + 4 * skipped, ends + 4 * skipped, found - skipped, rules.comment ?? -1);
    return {
      starts: resultAt(Int32Array, starts, skipped + count).subarray(skipped),
      ends: resultAt(Int32Array, ends, skipped + count).subarray(skipped),
      stop: viewOf(Int32Array, stop, 1)[0],
    };
  });
}
