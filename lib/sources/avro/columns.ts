import { arrayOf, type DataType } from "../../values/types.js";
import { presentType, type AvroType } from "./schema.js";

/**
 * As the format asks, a logical type that does not suit its storage is ignored. Spark has one of its own for decimals
 * in longs.
 */
export function isDecimal({ kind, logicalType, precision = 0, scale = 0 }: AvroType): boolean {
  const isValid = precision > 0 && scale >= 0 && scale <= precision;
  if (kind === "long") return logicalType === "custom-decimal" && isValid;
  return logicalType === "decimal" && isValid && (kind === "bytes" || kind === "fixed");
}

export const isTimestamp = ({ kind, logicalType = "" }: AvroType): boolean =>
  kind === "long" && /^(local-)?timestamp-(millis|micros)$/.test(logicalType);

/** The type inside any depth of arrays and nullable unions. */
export function leafOf(given: AvroType): AvroType {
  const type = presentType(given);
  return type.kind === "array" ? leafOf(type.items) : type;
}

/** The type that a field is read as. There is none for records, maps, bytes and most unions. */
export function typeOfField(given: AvroType): DataType | undefined {
  const type = presentType(given);
  if (isDecimal(type)) return "double";
  if (isTimestamp(type)) return "timestamp";
  switch (type.kind) {
    case "null":
      return "void";
    case "int":
      return type.logicalType === "date" ? "date" : "int";
    case "enum":
      return "string";
    case "boolean":
    case "long":
    case "float":
    case "double":
    case "string":
      return type.kind;
    case "array": {
      const element = typeOfField(type.items);
      return element && arrayOf(element);
    }
    case "record":
    case "map":
    case "bytes":
    case "fixed":
    case "union":
      return undefined;
  }
}

/** What a field is that has no type here, for a message. */
export function missingTypeOf(type: AvroType): string {
  const { kind } = leafOf(type);
  if (kind === "bytes" || kind === "fixed") return "BINARY";
  return kind === "record" ? "STRUCT" : kind.toUpperCase();
}
