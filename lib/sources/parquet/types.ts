import type { SchemaElement, SchemaTree } from "hyparquet";
import { arrayOf, elementType, isArray, type AtomicType, type DataType } from "../../values/types.js";

/** How each type is written. A column stored just so is read without converting its values. */
export const STORED_AS: Readonly<Record<AtomicType, Omit<SchemaElement, "name">>> = {
  void: { type: "INT32", logical_type: { type: "NULL" } },
  boolean: { type: "BOOLEAN" },
  int: { type: "INT32" },
  long: { type: "INT64" },
  float: { type: "FLOAT" },
  double: { type: "DOUBLE" },
  string: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
  date: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
  timestamp: {
    type: "INT64",
    converted_type: "TIMESTAMP_MICROS",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" },
  },
};

/** A column's entries in a file's schema, outermost first. */
export function schemaElements(name: string, type: DataType): SchemaElement[] {
  if (!isArray(type)) return [{ name, repetition_type: "OPTIONAL", ...STORED_AS[type] }];
  return [
    { name, repetition_type: "OPTIONAL", converted_type: "LIST", logical_type: { type: "LIST" }, num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    ...schemaElements("element", elementType(type)),
  ];
}

/** Files from older writers have only a converted type, and some newer ones only a logical type. */
export function annotationOf({ converted_type, logical_type }: SchemaElement): string {
  if (converted_type) return converted_type;
  if (logical_type?.type === "INTEGER") return `${logical_type.isSigned ? "INT" : "UINT"}_${logical_type.bitWidth}`;
  return logical_type?.type === "TIMESTAMP" ? `TIMESTAMP_${logical_type.unit}` : (logical_type?.type ?? "");
}

const BY_ANNOTATION: readonly (readonly [RegExp, DataType])[] = [
  [/^(UTF8|STRING|ENUM|JSON|UUID)$/, "string"],
  [/^(U?INT_(8|16)|INT_32)$/, "int"],
  [/^(UINT_32|INT_64)$/, "long"],
  [/^TIMESTAMP/, "timestamp"],
  [/^DATE$/, "date"],
  [/^DECIMAL$/, "double"],
  [/^FLOAT16$/, "float"],
  [/^NULL$/, "void"],
];
const BY_STORAGE: Readonly<Record<string, DataType>> = {
  BOOLEAN: "boolean",
  INT32: "int",
  INT64: "long",
  INT96: "timestamp",
  FLOAT: "float",
  DOUBLE: "double",
  BYTE_ARRAY: "string",
};

/** The type that a file's column is read as. There is none for structs, maps and a few rare types. */
export function typeOfColumn({ element, children }: SchemaTree): DataType | undefined {
  const annotation = annotationOf(element);
  if (children.length === 0) {
    if (element.repetition_type === "REPEATED") return undefined;
    return annotation
      ? BY_ANNOTATION.find(([pattern]) => pattern.test(annotation))?.[1]
      : BY_STORAGE[element.type ?? ""];
  }
  const isList = annotation === "LIST" && children.length === 1 && children[0].children.length === 1;
  const item = isList ? typeOfColumn(children[0].children[0]) : undefined;
  return item && arrayOf(item);
}

const WIDENINGS = ["int>long", "int>double", "float>double"];

export function canReadAs(stored: DataType, wanted: DataType): boolean {
  if (isArray(stored) && isArray(wanted)) return canReadAs(elementType(stored), elementType(wanted));
  return stored === wanted || stored === "void" || WIDENINGS.includes(`${stored}>${wanted}`);
}
