// V8's format for JavaScript values, which Node offers as `v8.serialize` and a browser keeps to itself. An RDD's shuffle
// is measured in these bytes, so both platforms must write the same form for a budget to mean the same on each.
//
// A value is a tag of one byte, and then its parts. Counts are varints: seven bits a byte, lowest first.

export const HEADER = [0xff, 15];

const tag = (character: string): number => character.charCodeAt(0);

export const TAGS = {
  padding: 0,
  undefined: tag("_"),
  null: tag("0"),
  true: tag("T"),
  false: tag("F"),
  int: tag("I"),
  double: tag("N"),
  bigint: tag("Z"),
  latin1: tag('"'),
  utf16: tag("c"),
  /** An object that was written before, by its number. */
  reference: tag("^"),
  object: tag("o"),
  objectEnd: tag("{"),
  array: tag("A"),
  arrayEnd: tag("$"),
  sparseArray: tag("a"),
  sparseArrayEnd: tag("@"),
  date: tag("D"),
  regExp: tag("R"),
  map: tag(";"),
  mapEnd: tag(":"),
  set: tag("'"),
  setEnd: tag(","),
  arrayBuffer: tag("B"),
  /** Node's own addition, for typed arrays. */
  view: tag("\\"),
};

/** A typed array is written with its place in this list. */
export const VIEWS = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  DataView,
  Buffer,
  BigInt64Array,
  BigUint64Array,
];

/** Each flag of a regular expression is one bit, from the lowest. V8 keeps "l" for itself. */
export const REGEXP_FLAGS = [..."gimyusldv"];
