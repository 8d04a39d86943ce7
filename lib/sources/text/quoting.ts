import { textsOf } from "../../columns/join-texts.js";
import { addressOf, kernels, owned, resultAt, scratchBytes, viewOf, withKernels } from "../../columns/kernels.js";
import { withRowsReplaced } from "../../columns/replace-rows.js";
import { withValidUtf8 } from "../../columns/spans.js";
import { compact, take } from "../../columns/take.js";
import { spellEach } from "../../columns/to-text.js";
import { entryCount, type Entries, type StringVector } from "../../columns/vector.js";

// Quotes and escapes a column of text for CSV or JSON, once for each entry of its dictionary.

/** What a byte does to the text that it is in. kernels/quote.ts uses the same bits. */
const BYTE_RULES = {
  needsQuotes: 1,
  needsQuotesAtStart: 2,
  escape: 4,
  /** The kernel leaves a text that has such a byte to the plain function. */
  isUnusual: 8,
  isTrimmedAtStart: 16,
  isTrimmedAtEnd: 32,
};

export interface ByteRules extends Partial<Record<Exclude<keyof typeof BYTE_RULES, "escape">, boolean>> {
  /** Up to seven ASCII characters that are written for the byte, in a text that has quotes. */
  readonly escape?: string;
}

const RULE_NAMES = Object.keys(BYTE_RULES) as (keyof ByteRules)[];
const ESCAPE_BYTES = 8;

function tablesOf(rulesOf: (byte: number) => ByteRules): { rules: Uint8Array; escapes: Uint8Array } {
  const rules = new Uint8Array(256);
  const escapes = new Uint8Array(256 * ESCAPE_BYTES);
  for (let byte = 0; byte < 256; byte++) {
    const given = rulesOf(byte);
    for (const name of RULE_NAMES) if (given[name]) rules[byte] |= BYTE_RULES[name];
    const written = given.escape ?? String.fromCharCode(byte);
    for (let at = 0; at < written.length; at++) escapes[ESCAPE_BYTES * byte + at] = written.charCodeAt(at);
    escapes[ESCAPE_BYTES * (byte + 1) - 1] = written.length;
  }
  return { rules, escapes };
}

export type ColumnQuoter = (texts: StringVector) => StringVector;

/**
 * Gives a function that does to each text of a column what `quoteOne` does. `quote` is the byte that goes around a
 * text, and `rulesOf` must describe `quoteOne` for every text that has no unusual byte.
 */
export function columnQuoter(
  quoteOne: (text: string) => string,
  quote: number,
  rulesOf: (byte: number) => ByteRules,
): ColumnQuoter {
  const { rules, escapes } = tablesOf(rulesOf);
  const emptyText = Buffer.from(quoteOne(""));

  function quoteUsual({ offsets, bytes }: Entries): { usual: Entries; unusual: Int32Array } {
    const count = offsets.length - 1;
    const newOffsets = scratchBytes(4 * (count + 1));
    const listed = scratchBytes(4 * (count + 1));
    const newBytes = kernels.quoteEntries(
      addressOf(offsets),
      addressOf(bytes),
      count,
      addressOf(rules),
      addressOf(escapes),
      quote,
      addressOf(emptyText),
      emptyText.length,
      newOffsets,
      listed,
    );
    const ends = resultAt(Int32Array, newOffsets, count + 1);
    const usual = { offsets: ends, bytes: resultAt(Uint8Array, owned(newBytes), ends[count]) };
    return { usual, unusual: viewOf(Int32Array, listed + 4, viewOf(Int32Array, listed, 1)[0]).slice() };
  }

  return (given) => {
    const texts = withValidUtf8(entryCount(given.entries) > given.length ? compact(given) : given);
    const { usual, unusual } = withKernels(() => quoteUsual(texts.entries));
    const { entries } = withRowsReplaced(textsOf(usual), unusual, () =>
      spellEach(take(textsOf(texts.entries), unusual), (text) => quoteOne(text as string)),
    );
    return { ...texts, entries };
  };
}
