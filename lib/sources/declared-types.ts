import { buildVector } from "../columns/build.js";
import { byLayout, valueReader, type Batch, type Vector } from "../columns/vector.js";
import { listElementType, sameType, type DataType, type Field } from "../values/types.js";

function hasType(vector: Vector, type: DataType): boolean {
  if (!sameType(vector.type, type)) return false;
  return byLayout(vector, {
    fixed: () => true,
    text: () => true,
    list: (lists) => hasType(lists.entries.elements, listElementType(lists.type)),
    struct: (structs) => structs.fields.every((field, position) => hasType(field, structs.type.fields[position].type)),
  });
}

/**
 * A file must have the types of its fields, and a vector's may differ in what no operator cares about, such as how the
 * names in a struct are spelled. This gives the same rows, in vectors of exactly the fields' types at every depth.
 */
export function withDeclaredTypes({ length, columns }: Batch, fields: readonly Field[]): Batch {
  const declared = fields.map(({ type }, index) =>
    hasType(columns[index], type) ? columns[index] : buildVector(type, length, valueReader(columns[index])),
  );
  return { length, columns: declared };
}
