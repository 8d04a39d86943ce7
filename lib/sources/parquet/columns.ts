import type { SchemaElement, SchemaTree } from "hyparquet";
import { sumOf } from "../../values/sum.js";
import { arrayOf, mapOf, structOf, type DataType, type Field } from "../../values/types.js";
import { annotationOf, leafTypeOf } from "./leaf-types.js";

// A file's schema is a tree of groups, with the values in its leaves. Structs, arrays and maps are all groups, told
// apart by annotations and by several generations of convention. This file turns that tree into one of SQL's shapes.

/** A struct or a list that lies around a leaf's values. A map is a list of structs. */
export interface Enclosure {
  readonly kind: "struct" | "list";
  /** The definition level from which it is not null. A list has elements from the next level on. */
  readonly level: number;
}

/** Values that have a chunk of their own in each row group. */
export interface LeafColumn {
  readonly kind: "leaf";
  /** The names from the file's column down to the leaf, such as `user.id`. */
  readonly name: string;
  readonly type: DataType;
  /** The schema's nodes from its root down to the values. */
  readonly nodes: SchemaTree[];
  /** The last of `nodes`, which describes the values. */
  readonly leaf: SchemaElement;
  /** What the leaf's values mean, such as `DATE`, or nothing if they are just what they are stored as. */
  readonly annotation: string;
  /** Outermost first. */
  readonly enclosures: readonly Enclosure[];
  /** The definition level of a value that is there. */
  readonly level: number;
  /** The place of the leaf's chunk in each row group. */
  readonly chunkIndex: number;
}

export interface FileField {
  readonly name: string;
  readonly column: FileColumn;
}

export interface StructColumn {
  readonly kind: "struct";
  readonly type: DataType;
  readonly fields: readonly FileField[];
}

/** An array, or a map whose elements are structs of a key and a value. */
export interface ListColumn {
  readonly kind: "list";
  readonly type: DataType;
  readonly element: ReadableColumn;
}

export interface UnreadableColumn {
  readonly kind: "unreadable";
  readonly type?: undefined;
  /** The type that the engine lacks, such as `TIME`. */
  readonly missingType: string;
}

export type ReadableColumn = LeafColumn | StructColumn | ListColumn;
export type FileColumn = ReadableColumn | UnreadableColumn;

/** Where a node lies in the schema, and what has been passed on the way down to it. */
type Place = Pick<LeafColumn, "name" | "nodes" | "enclosures" | "level" | "chunkIndex">;

const isRepeated = ({ element }: SchemaTree): boolean => element.repetition_type === "REPEATED";

const leafCount = ({ element, children }: SchemaTree): number =>
  children.length > 0 ? sumOf(children, leafCount) : Number(element.type !== undefined);

const unreadable = (missingType: string): UnreadableColumn => ({ kind: "unreadable", missingType });

const inside = (kind: Enclosure["kind"], place: Place): Place => ({
  ...place,
  enclosures: [...place.enclosures, { kind, level: place.level }],
});

/** Each node that may be absent adds one definition level. */
const atNode = (node: SchemaTree, place: Place): Place => ({
  ...place,
  nodes: [...place.nodes, node],
  level: place.level + Number(node.element.repetition_type !== "REQUIRED"),
});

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

const arrayColumn = (element: FileColumn): FileColumn =>
  element.type ? { kind: "list", type: arrayOf(element.type), element } : element;

function fieldsOf({ children }: SchemaTree, place: Place): FileField[] {
  let { chunkIndex } = place;
  return children.map((child) => {
    const { name } = child.element;
    const column = columnOf(child, { ...place, name: place.name ? `${place.name}.${name}` : name, chunkIndex });
    chunkIndex += leafCount(child);
    return { name, column };
  });
}

/** Leaves out the fields of a type that the engine lacks. */
export const readableFields = (fields: readonly FileField[]): Field[] =>
  fields.flatMap(({ name, column: { type } }) => (type ? { name, type, nullable: true } : []));

function structColumn(node: SchemaTree, place: Place): StructColumn | UnreadableColumn {
  const fields = fieldsOf(node, inside("struct", place));
  const readable = readableFields(fields);
  if (readable.length > 0) return { kind: "struct", type: structOf(readable), fields };
  return fields.length > 0 ? (fields[0].column as UnreadableColumn) : unreadable("empty STRUCT");
}

/** The names of a map's nodes count for nothing: the first field is the key. A map with no values is a set of keys. */
function mapColumn(repeated: SchemaTree, place: Place): FileColumn {
  if (repeated.children.length === 1) return arrayColumn(columnOf(repeated.children[0], place));
  if (repeated.children.length !== 2) return unreadable("irregular MAP");
  const element = structColumn(repeated, place);
  if (!element.type) return element;
  const [key, value] = element.fields.map(({ column }) => column);
  if (!key.type) return key;
  return value.type ? { kind: "list", type: mapOf(key.type, value.type), element } : value;
}

/** What one occurrence of a node holds. `place` has already passed the node. */
function contentOf(node: SchemaTree, place: Place): FileColumn {
  const { element, children } = node;
  const annotation = annotationOf(element);
  if (children.length === 0 && element.type) {
    const type = leafTypeOf(element);
    return type ? { kind: "leaf", type, leaf: element, annotation, ...place } : unreadable(annotation);
  }
  if (annotation === "") return structColumn(node, place);
  if (!["LIST", "MAP", "MAP_KEY_VALUE"].includes(annotation)) return unreadable(annotation);
  const [repeated] = children;
  if (children.length !== 1 || !isRepeated(repeated)) return unreadable(`irregular ${annotation}`);
  const inList = atNode(repeated, inside("list", place));
  if (annotation !== "LIST") return mapColumn(repeated, inList);
  return arrayColumn(
    isElement(repeated, element.name) ? contentOf(repeated, inList) : columnOf(repeated.children[0], inList),
  );
}

/** A repeated node makes an array, even with no LIST around it. */
function columnOf(node: SchemaTree, place: Place): FileColumn {
  if (isRepeated(node)) return arrayColumn(contentOf(node, atNode(node, inside("list", place))));
  return contentOf(node, atNode(node, place));
}

export function columnsOf(root: SchemaTree): FileField[] {
  return fieldsOf(root, { name: "", nodes: [root], enclosures: [], level: 0, chunkIndex: 0 });
}

export function leavesOf(column: FileColumn): LeafColumn[] {
  switch (column.kind) {
    case "leaf":
      return [column];
    case "struct":
      return column.fields.flatMap((field) => leavesOf(field.column));
    case "list":
      return leavesOf(column.element);
    case "unreadable":
      return [];
  }
}

export const isInList = ({ enclosures }: LeafColumn): boolean => enclosures.some(({ kind }) => kind === "list");

/** How many lists lie around the leaf. */
export const listDepthOf = ({ enclosures }: LeafColumn): number =>
  enclosures.filter(({ kind }) => kind === "list").length;
