import { isWideDecimal } from "../values/decimal.js";
import { entryFor, type DataType, type TypeTable } from "../values/types.js";

/** What the kernels need to know of a type, to read its values from text or write them as text. */
export interface Spelling {
  /** A member of the enum Spelling in kernels/spelling.ts. */
  readonly code: number;
  /** The digits of a decimal, or the bits of a whole number. */
  readonly precision: number;
  readonly scale: number;
}

const CODES = {
  boolean: 0,
  int: 1,
  long: 2,
  decimal: 3,
  wideDecimal: 4,
  float: 5,
  double: 6,
  date: 7,
  timestamp: 8,
  clockTime: 9,
};

const spelled = (code: number, precision = 0, scale = 0): Spelling => ({ code, precision, scale });

const SPELLINGS: TypeTable<Spelling | undefined> = {
  void: undefined,
  boolean: spelled(CODES.boolean),
  byte: spelled(CODES.int, 8),
  short: spelled(CODES.int, 16),
  int: spelled(CODES.int, 32),
  long: spelled(CODES.long, 64),
  float: spelled(CODES.float),
  double: spelled(CODES.double),
  decimal: (type) => spelled(isWideDecimal(type) ? CODES.wideDecimal : CODES.decimal, type.precision, type.scale),
  string: undefined,
  binary: undefined,
  date: spelled(CODES.date),
  timestamp: spelled(CODES.timestamp),
  timestamp_ntz: spelled(CODES.clockTime),
  yearMonth: () => undefined,
  dayTime: () => undefined,
  array: () => undefined,
  struct: () => undefined,
  map: () => undefined,
};

/** Undefined for a type that the kernels do not spell. */
export const spellingOf = (type: DataType): Spelling | undefined => entryFor(SPELLINGS, type);
