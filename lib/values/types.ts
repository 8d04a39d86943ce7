export type DataType = "void" | "boolean" | "int" | "long" | "float" | "double" | "string" | "date" | "timestamp";

/** A number while it is a safe integer and a bigint beyond, so each long has one form and `===` works. */
export type Long = number | bigint;

/** A value inside the engine. A date counts days since 1970-01-01, a timestamp microseconds. */
export type Value = null | boolean | number | bigint | string;

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
}

/** What a failed cast or an overflow does: throw, follow Java, or give null. */
export type EvalMode = "ansi" | "legacy" | "try";

export const isIntegral = (type: DataType): boolean => type === "int" || type === "long";
export const isFractional = (type: DataType): boolean => type === "float" || type === "double";
export const isNumeric = (type: DataType): boolean => isIntegral(type) || isFractional(type);
export const isDatetime = (type: DataType): boolean => type === "date" || type === "timestamp";
export const isStoredAsLong = (type: DataType): boolean => type === "long" || type === "timestamp";

/** The type as plans and SQL spell it. */
export const sqlName = (type: DataType): string => (type === "long" ? "bigint" : type);

/** The type as error messages spell it. */
export const quotedName = (type: DataType): string => `"${sqlName(type).toUpperCase()}"`;

/** Names are matched without regard to case, as in Spark by default. */
export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function firstRepeatedName(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name.toLowerCase()).size);
}
