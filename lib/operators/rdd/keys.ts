import { inspect } from "#platform";
import { compareStrings } from "../../values/compare.js";
import { SparkError } from "../../values/errors.js";

// JavaScript tells arrays and objects apart by identity. The keys of an RDD are equal when their contents are.

export type Pair = readonly [key: unknown, value: unknown];

const shown = (value: unknown): string => inspect(value, { depth: 1, maxArrayLength: 4, maxStringLength: 40 });

export function asPair(value: unknown): Pair {
  if (Array.isArray(value) && value.length === 2) return value as unknown as Pair;
  throw new SparkError("NOT_A_PAIR", `This step needs [key, value] pairs, and was given ${shown(value)}.`);
}

const isComposite = (key: unknown): key is object => typeof key === "object" && key !== null;

/** A text that two keys share exactly when their contents are equal. */
function keyText(key: unknown): string {
  if (!isComposite(key)) return typeof key === "string" ? JSON.stringify(key) : `${typeof key}:${String(key)}`;
  if (Array.isArray(key)) return `[${key.map(keyText)}]`;
  const kind = Object.prototype.toString.call(key);
  if (kind === "[object Date]") return `date:${Number(key)}`;
  if (kind === "[object Object]") return `{${Object.entries(key).map(keyText).sort()}}`;
  throw new SparkError(
    "INVALID_KEY",
    `${shown(key)} cannot be a key. Use a string, a number, a date, or an array or object of those.`,
  );
}

/** A map whose keys are compared by their contents. Its entries are pairs, in the order that their keys came. */
export class KeyedPairs<Value> {
  readonly pairs: [unknown, Value][] = [];
  private readonly simple = new Map<unknown, [unknown, Value]>();
  private readonly composite = new Map<unknown, [unknown, Value]>();

  find(key: unknown): [unknown, Value] | undefined {
    return isComposite(key) ? this.composite.get(keyText(key)) : this.simple.get(key);
  }

  add(key: unknown, value: Value): [unknown, Value] {
    const pair: [unknown, Value] = [key, value];
    if (isComposite(key)) this.composite.set(keyText(key), pair);
    else this.simple.set(key, pair);
    this.pairs.push(pair);
    return pair;
  }
}

/** Java's `hashCode` for strings and ints, so that those go to the partitions they would in Scala. */
export function hashOf(key: unknown): number {
  if (key === null || key === undefined) return 0;
  if (typeof key === "number" && (key | 0) === key) return key;
  const text = typeof key === "string" ? key : keyText(key);
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

const isMissing = (key: unknown): boolean => key === null || key === undefined;

/** A date compares as its time. */
const primitiveOf = (key: unknown): unknown => (isComposite(key) ? key.valueOf() : key);

/** Nulls come first and NaN last, and arrays compare element by element. */
export function compareKeys(a: unknown, b: unknown): number {
  if (typeof a === "string" && typeof b === "string") return compareStrings(a, b);
  if (typeof a === "number" && typeof b === "number" && !Number.isNaN(a - b)) return a - b;
  if (isMissing(a) || isMissing(b)) return Number(isMissing(b)) - Number(isMissing(a));
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let at = 0; at < Math.min(a.length, b.length); at++) {
      const order = compareKeys(a[at], b[at]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  const x = primitiveOf(a) as number;
  const y = primitiveOf(b) as number;
  if ([x, y].some((key) => typeof key === "string" || typeof key === "object"))
    throw new SparkError(
      "INVALID_KEY",
      `${shown(a)} and ${shown(b)} have no order. Sort by strings, numbers, dates or arrays of them.`,
    );
  if (x < y) return -1;
  if (x > y) return 1;
  return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
}
