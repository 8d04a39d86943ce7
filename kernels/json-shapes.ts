import { LONG_DIGITS } from "./digits";
import {
  copyUnescaped,
  DEEPEST_NESTING,
  OPEN_BRACE,
  OPEN_BRACKET,
  peek,
  skipColon,
  skipComma,
  skipDigits,
  skipName,
  skipSpaces,
  skipValue,
  TO_CLOSING,
  UNUSUAL,
} from "./json-syntax";
import { allocateFilled, intAt, release, setInt } from "./memory";
import { byteAt, isDigit, MINUS, QUOTE, WORD_NULL } from "./spelling";
import { hashText, numberText } from "./string-table";
import { newTable, releaseTable, Table } from "./table";

// Picks the records from which schema inference can learn something. Each value lies at a path, such as `buyer.city`,
// and is of some kind. A record whose every path has been seen with the same kind before cannot change the schema.

const enum ValueKind {
  Void = 1,
  Boolean = 2,
  Long = 4,
  Double = 8,
  Text = 16,
  Array = 32,
  Object = 64,
  /** A whole number that may not fit a long. Its type depends on its digits, so this kind never counts as seen. */
  Huge = 128,
}

const MOST_PATHS = 1 << 14;
const LONGEST_NAME: usize = 1024;
/** A path's key is the number of its parent, and then its name. An array's items have the parent's number inverted. */
const KEY = memory.data(4 + <i32>LONGEST_NAME + 32, 16);
const ROOT = MOST_PATHS;

@unmanaged
class Paths {
  numbers: Table = newTable();
  /** For each path, the kinds that have been seen at it. */
  kinds: usize = allocateFilled(4 * (MOST_PATHS + 1), 0);
  /** For each path, the last object that had it as a member, which shows a name that comes twice. */
  lastObjects: usize = allocateFilled(4 * MOST_PATHS, 0);
  objectCount: i32 = 0;

  /** The number of the path that KEY holds up to `keyEnd`, or -1 if there are too many paths. */
  numberOf(parent: i32, keyEnd: usize): i32 {
    store<i32>(KEY, parent);
    this.numbers.isFrozen = this.numbers.size == MOST_PATHS;
    const size = <i32>(keyEnd - KEY);
    return numberText(this.numbers, KEY, size, hashText(KEY, size));
  }
}

function kindOfLeaf(at: usize, end: usize): ValueKind {
  const first = byteAt(at);
  // Some writers give an empty string for a null.
  if (first == QUOTE) return end - at == 2 ? ValueKind.Void : ValueKind.Text;
  if (!isDigit(first) && first != MINUS) return load<i32>(at) == WORD_NULL ? ValueKind.Void : ValueKind.Boolean;
  const digits = at + <usize>(first == MINUS);
  if (skipDigits(digits, end) != end) return ValueKind.Double;
  const count = <i32>(end - digits);
  // A long has up to 19 digits, and holds all of those that start with a digit below 9.
  return count <= LONG_DIGITS || (count == LONG_DIGITS + 1 && byteAt(digits) < 57) ? ValueKind.Long : ValueKind.Huge;
}

/** Steps over a value, or gives UNUSUAL if it has anything new. With `learns`, what is new is noted instead. */
function skipKnown(paths: Paths, path: i32, start: usize, end: usize, depth: i32, learns: bool): usize {
  if (start == UNUSUAL || path < 0 || depth >= DEEPEST_NESTING) return UNUSUAL;
  const first = peek(start, end);
  const isNested = first == OPEN_BRACE || first == OPEN_BRACKET;
  let at = isNested ? skipSpaces(start + 1, end) : skipValue(start, end, depth);
  if (at == UNUSUAL) return UNUSUAL;
  const kind = !isNested ? kindOfLeaf(start, at) : first == OPEN_BRACE ? ValueKind.Object : ValueKind.Array;
  if (learns) setInt(paths.kinds, path, intAt(paths.kinds, path) | (kind & ~ValueKind.Huge));
  else if ((intAt(paths.kinds, path) & kind) == 0) return UNUSUAL;
  if (!isNested) return at;

  const closing = first + TO_CLOSING;
  const object = ++paths.objectCount;
  let inner = first == OPEN_BRACKET ? paths.numberOf(~path, KEY + 4) : -1;
  while (peek(at, end) != closing) {
    if (first == OPEN_BRACE) {
      const nameEnd = skipName(at, end);
      if (nameEnd == UNUSUAL || nameEnd - at > LONGEST_NAME) return UNUSUAL;
      inner = paths.numberOf(path, copyUnescaped(KEY + 4, at + 1, nameEnd - 1));
      if (inner < 0 || intAt(paths.lastObjects, inner) == object) return UNUSUAL;
      setInt(paths.lastObjects, inner, object);
      at = skipColon(nameEnd, end);
    }
    at = skipComma(skipKnown(paths, inner, at, end, depth + 1, learns), end, closing);
    if (at == UNUSUAL) return UNUSUAL;
  }
  return at + 1;
}

/**
 * Lists the records that are not usual objects, or have something that no record before them has. Gives their count.
 */
export function findNovelRecords(text: usize, starts: usize, ends: usize, length: i32, novel: usize): i32 {
  const paths = new Paths();
  let count = 0;
  for (let row = 0; row < length; row++) {
    const end = text + intAt(ends, row);
    const start = skipSpaces(text + intAt(starts, row), end);
    const isObject = peek(start, end) == OPEN_BRACE;
    if (isObject && skipKnown(paths, ROOT, start, end, 0, false) != UNUSUAL) continue;
    setInt(novel, count++, row);
    // Inference takes nothing from a malformed record, so only a whole object may teach.
    if (isObject && skipValue(start, end, 0) != UNUSUAL) skipKnown(paths, ROOT, start, end, 0, true);
  }
  releaseTable(paths.numbers);
  release(paths.kinds);
  release(paths.lastObjects);
  release(changetype<usize>(paths));
  return count;
}
