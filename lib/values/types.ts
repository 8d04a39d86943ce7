import { SparkError } from "./errors.js";

// The SQL types, as a tagged union. A type with no parameters is its own tag, so `type === "int"` tests for it. A type
// with parameters is an object, so two types are compared with `sameType`, and ESLint forbids `===` between them.
// type-traits.ts says how each behaves.

export type AtomicType = "void" | "boolean" | "int" | "long" | "float" | "double" | "string" | "date" | "timestamp";

export interface ArrayType {
  readonly kind: "array";
  readonly element: DataType;
}

/** The types that have parameters. */
export type CompoundType = ArrayType;

export type DataType = AtomicType | CompoundType;

/** A number while it is a safe integer and a bigint beyond, so each long has one form and `===` works. */
export type Long = number | bigint;

/** A value inside the engine. A date counts days since 1970-01-01, a timestamp microseconds. */
export type Value = null | boolean | number | bigint | string | readonly Value[];

/** One column of a schema. */
export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
}

/** What a failed cast or an overflow does: throw, follow Java, or give null. */
export type EvalMode = "ansi" | "legacy" | "try";

/**
 * An entry for every type: a value for each atomic type, and a function of the type for each compound one. Code that
 * treats each type in its own way is written as such a table, so that a new type does not compile until every table has
 * an entry for it.
 */
export type TypeTable<Entry> = { readonly [Type in AtomicType]: Entry } & {
  readonly [Type in CompoundType as Type["kind"]]: (type: Type) => Entry;
};

export function entryFor<Entry>(table: TypeTable<Entry>, type: DataType): Entry {
  if (typeof type === "string") return table[type];
  const makeEntry = table[type.kind] as (type: CompoundType) => Entry;
  return makeEntry(type);
}

export const arrayOf = (element: DataType): ArrayType => ({ kind: "array", element });
export const isArray = (type: DataType): type is ArrayType => typeof type !== "string" && type.kind === "array";

/** The element type of a type that analysis has already found to be an array. */
export function elementType(type: DataType): DataType {
  if (isArray(type)) return type.element;
  throw new Error(`The type ${JSON.stringify(type)} has no elements.`);
}

export function sameType(a: DataType, b: DataType): boolean {
  if (typeof a === "string") return a === b;
  switch (a.kind) {
    case "array":
      return isArray(b) && sameType(a.element, b.element);
  }
}

/** Replaces the atomic types within a type. For example, it can make `array<long>` of `array<int>`. */
export function mapAtomicTypes(type: DataType, replace: (atomic: AtomicType) => DataType): DataType {
  if (typeof type === "string") return replace(type);
  switch (type.kind) {
    case "array":
      return arrayOf(mapAtomicTypes(type.element, replace));
  }
}

/** Names are matched without regard to case, as in Spark by default. */
export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function requireUniqueNames(columns: readonly { name: string }[], place: string): void {
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name.toLowerCase())) {
      throw new SparkError(
        "COLUMN_ALREADY_EXISTS",
        `The column \`${name}\` appears twice in ${place}. Rename one of the two.`,
      );
    }
    seen.add(name.toLowerCase());
  }
}
