import type { FileSplit } from "../splits.js";
import { textBytes } from "./bytes.js";

// Records that end with the text of the option lineSep.

/** Where the separators from `first` on start. Of two that overlap, the earlier one counts. */
export function separatorsIn(text: Buffer, separator: Buffer, first: number): Int32Array {
  const places: number[] = [];
  for (let at = text.indexOf(separator, first); at >= 0; at = text.indexOf(separator, at + separator.length))
    places.push(at);
  return Int32Array.from(places);
}

async function bytesBetween(path: string, start: number, end: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let wanted = end - start;
  for await (const piece of textBytes({ path, start, end }, { encoding: "utf-8" })) {
    pieces.push(Buffer.from(piece.subarray(0, wanted)));
    wanted -= piece.length;
    if (wanted <= 0) break;
  }
  return Buffer.concat(pieces);
}

/**
 * Where a split must start to look for separators, so that it finds the same ones as a reader of the whole file.
 *
 * A separator of several bytes can lie across the start of the split. It can also overlap itself: in `a|||b`, the
 * separator `||` is the first two bars and not the last two. So we go back to a position that no match lies across, and
 * search from there.
 */
export async function searchStart({ path, start }: FileSplit, separator: Buffer): Promise<number> {
  const overhang = separator.length - 1;
  if (overhang === 0 || start === 0) return start;
  for (let lookBack = 2 * separator.length; ; lookBack *= 4) {
    const offset = Math.max(0, start - lookBack);
    const text = await bytesBetween(path, offset, start + overhang);
    let clear = start - offset;
    while (clear > 0) {
      const match = text.indexOf(separator, Math.max(0, clear - overhang));
      if (match < 0 || match >= clear) break;
      clear = match;
    }
    // This near to the start of what was read, a match could begin before it.
    if (offset > 0 && clear < overhang) continue;
    const across = separatorsIn(text, separator, clear).find((at) => offset + at + separator.length > start);
    return Math.min(start, offset + (across ?? Infinity));
  }
}
