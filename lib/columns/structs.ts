import type { StructType } from "../values/types.js";
import { validInBoth } from "./booleans.js";
import type { StructVector, Validity, Vector } from "./vector.js";

/** Makes a struct of one vector for each of its fields. */
export function structVector(
  type: StructType,
  fields: readonly Vector[],
  length: number,
  validity: Validity = null,
): StructVector {
  return { type, length, validity, fields };
}

/** One field of every row. It is null where the field is, and where the whole struct is. */
export function fieldVector({ validity, fields }: StructVector, position: number): Vector {
  const field = fields[position];
  return validity === null ? field : { ...field, validity: validInBoth(validity, field.validity) };
}
