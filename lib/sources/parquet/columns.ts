import type { SchemaElement, SchemaTree } from "hyparquet";
import { arrayOf, type AtomicType, type DataType } from "../../values/types.js";
import { sumOf } from "../../values/sum.js";

/** A column whose values can be read here: a plain value inside any number of lists. */
export interface ReadableColumn {
  readonly name: string;
  readonly type: DataType;
  /** The schema's nodes from its root down to the values. */
  readonly nodes: SchemaTree[];
  /** The last of `nodes`, which describes the values. */
  readonly leaf: SchemaElement;
  /** What the leaf's values mean, such as `DATE`, or nothing if they are just what they are stored as. */
  readonly annotation: string;
  /** The place of the column's chunk in each row group. */
  readonly chunkIndex: number;
}

export interface UnreadableColumn {
  readonly name: string;
  readonly type?: undefined;
  /** The type that the engine lacks, such as `STRUCT`. */
  readonly missingType: string;
}

export type FileColumn = ReadableColumn | UnreadableColumn;

/** Files from older writers have only a converted type, and some newer ones only a logical type. */
function annotationOf({ converted_type, logical_type }: SchemaElement): string {
  if (logical_type?.type === "INTEGER") return `${logical_type.isSigned ? "INT" : "UINT"}_${logical_type.bitWidth}`;
  if (logical_type?.type === "TIMESTAMP") return `TIMESTAMP_${logical_type.unit}`;
  return logical_type?.type ?? converted_type ?? "";
}

/** The SQL type that a leaf is read as, by its physical type and then by its annotation. */
const LEAF_TYPES: Readonly<Record<string, Readonly<Record<string, AtomicType | undefined>>>> = {
  BOOLEAN: { "": "boolean" },
  INT32: {
    "": "int",
    INT_8: "int",
    INT_16: "int",
    INT_32: "int",
    UINT_8: "int",
    UINT_16: "int",
    UINT_32: "long",
    DATE: "date",
    DECIMAL: "double",
  },
  INT64: {
    "": "long",
    INT_64: "long",
    TIMESTAMP_MILLIS: "timestamp",
    TIMESTAMP_MICROS: "timestamp",
    TIMESTAMP_NANOS: "timestamp",
    DECIMAL: "double",
  },
  INT96: { "": "timestamp" },
  FLOAT: { "": "float" },
  DOUBLE: { "": "double" },
  BYTE_ARRAY: { "": "string", UTF8: "string", STRING: "string", ENUM: "string", JSON: "string", DECIMAL: "double" },
  FIXED_LEN_BYTE_ARRAY: { UTF8: "string", STRING: "string", UUID: "string", FLOAT16: "float", DECIMAL: "double" },
};

export const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === "REPEATED";

const leafCount = ({ element, children }: SchemaTree): number =>
  children.length > 0 ? sumOf(children, leafCount) : Number(element.type !== undefined);

/**
 * Today a list has three levels, of which the middle one only wraps the element:
 *
 *     optional group tags (LIST) { repeated group list { optional int32 element } }
 *
 * Older writers left the wrapper out, and made the repeated node the element itself. So this is an `array<struct<x>>`,
 * though it has the same shape:
 *
 *     optional group tags (LIST) { repeated group array { optional int32 x } }
 *
 * These are the format's rules for telling the two apart.
 */
function isElement(repeated: SchemaTree, listName: string): boolean {
  const { element, children } = repeated;
  if (children.length !== 1 || isRepeated(children[0])) return true;
  return element.name === "array" || element.name === `${listName}_tuple`;
}

/** Follows lists down from a column's top node. The last node is the first that is not a list. */
function nodesBelow(node: SchemaTree): SchemaTree[] {
  const { element, children } = node;
  const [repeated] = children;
  if (annotationOf(element) !== "LIST" || children.length !== 1 || !isRepeated(repeated)) return [node];
  if (isElement(repeated, element.name)) return [node, ...nodesBelow(repeated)];
  return [node, repeated, ...nodesBelow(repeated.children[0])];
}

function missingTypeOf({ type }: SchemaElement, annotation: string): string {
  if (annotation === "MAP_KEY_VALUE") return "MAP";
  if (annotation === "LIST") return "irregular LIST";
  if (annotation === "UINT_64") return "unsigned 64-bit";
  return annotation || (type ? "BINARY" : "STRUCT");
}

function columnOf(root: SchemaTree, top: SchemaTree, chunkIndex: number): FileColumn {
  const { name } = top.element;
  const nodes = nodesBelow(top);
  const { element: leaf, children } = nodes[nodes.length - 1];
  const annotation = annotationOf(leaf);
  const storage = children.length === 0 ? leaf.type : undefined;
  const leafType = storage && (annotation === "NULL" ? "void" : LEAF_TYPES[storage][annotation]);
  if (!leafType) return { name, missingType: missingTypeOf(leaf, annotation) };
  // Each repeated node makes an array, whether or not a LIST is around it.
  const type = nodes.filter(isRepeated).reduce<DataType>(arrayOf, leafType);
  return { name, type, nodes: [root, ...nodes], leaf, annotation, chunkIndex };
}

export function columnsOf(root: SchemaTree): FileColumn[] {
  let chunkIndex = 0;
  return root.children.map((top) => {
    const column = columnOf(root, top, chunkIndex);
    chunkIndex += leafCount(top);
    return column;
  });
}

/** Bytes with no annotation. Spark calls them BINARY, and Impala and old Hive store their text so. */
export const isBinary = ({ leaf, annotation }: ReadableColumn): boolean =>
  leaf.type === "BYTE_ARRAY" && annotation === "";
