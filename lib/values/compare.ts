import { elementType, isArray, isFractional, type DataType, type Value } from "./types.js";

type Present = NonNullable<Value>;

/** Orders by code point, like Spark's UTF-8 bytes. JavaScript's `<` would put an emoji before U+FF5E. */
export function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    if (a.charCodeAt(index) !== b.charCodeAt(index)) return (a.codePointAt(index) ?? 0) - (b.codePointAt(index) ?? 0);
  }
  return a.length - b.length;
}

/** NaN equals itself and is above every other double. */
function compareDoubles(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

const comparePlainly = (a: Present, b: Present): number => (a < b ? -1 : a > b ? 1 : 0);

/** Element by element, with a null before any value. */
function arrayComparator(element: DataType): (a: readonly Value[], b: readonly Value[]) => number {
  const compare = comparatorFor(element);
  return (a, b) => {
    for (let index = 0; index < Math.min(a.length, b.length); index++) {
      const [left, right] = [a[index], b[index]];
      const order =
        left === null || right === null ? Number(left !== null) - Number(right !== null) : compare(left, right);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

export function comparatorFor(type: DataType): (a: Present, b: Present) => number {
  if (isArray(type)) return arrayComparator(elementType(type)) as (a: Present, b: Present) => number;
  const compare = type === "string" ? compareStrings : isFractional(type) ? compareDoubles : comparePlainly;
  return compare as (a: Present, b: Present) => number;
}
