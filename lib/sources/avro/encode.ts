import { newArray } from "../../columns/arrays.js";
import { listSize } from "../../columns/elements.js";
import { WIDE_DECIMAL_BYTES } from "../../columns/entry-codecs.js";
import { joinLists, joinParts, textsOf, type JoinedPart } from "../../columns/join-texts.js";
import { columnsIn } from "../../columns/kernel-columns.js";
import { kernels } from "../../columns/kernels.js";
import { entriesFrom, withValidUtf8 } from "../../columns/spans.js";
import { compact } from "../../columns/take.js";
import {
  byLayout,
  entryCount,
  markNull,
  type Batch,
  type Entries,
  type ListVector,
  type StringVector,
  type StructVector,
  type Validity,
  type Vector,
} from "../../columns/vector.js";
import { isDecimal, isMap } from "../../values/types.js";
import { bytesForPrecision } from "../stored-values.js";

// Encodes rows by the schema of written-types.ts, a column at a time. A record is just its fields end to end, so each
// column becomes a vector of its values' bytes, and those are joined as the fields of a line of text would be.

// Each value starts with the number of its branch in a union of its type and null. These are 0 and 1, as varints.
const PRESENT = "\x00";
const NULL = "\x02";
const END_OF_LIST = "\x00";

const BARE = { opening: "", closing: "" };
const LONGEST_VARINT = 10;

/** An entry for each row of a vector that has no parts. `textBytes` counts the bytes of all its rows' strings. */
function encodeValues(vector: Vector, textBytes = 0): StringVector {
  const { type, length, validity } = vector;
  const decimalSize = isDecimal(type) ? bytesForPrecision(type.precision) : 0;
  const mostBytes = textBytes + length * (isDecimal(type) ? WIDE_DECIMAL_BYTES : LONGEST_VARINT);
  const entries = entriesFrom(length, mostBytes, (offsets, bytes) =>
    kernels.encodeAvroValues(columnsIn([vector]), length, decimalSize, offsets, bytes),
  );
  return textsOf(entries, validity);
}

/** Each entry of the dictionary is encoded once. */
function encodeStrings(given: StringVector): StringVector {
  const used = entryCount(given.entries) > given.length ? compact(given) : given;
  const strings = used.type === "string" ? withValidUtf8(used) : used;
  const { entries } = encodeValues(textsOf(strings.entries), strings.entries.bytes.length);
  return { ...strings, type: "string", entries };
}

/** A map's key is never null, so it is in no union. */
function encodePairs({ length, fields: [keys, values] }: StructVector): JoinedPart {
  const parts = [{ texts: encode(keys), label: "", forNull: "" }, inUnion(values)];
  return { texts: textsOf(joinParts(parts, length, BARE)), label: "", forNull: "" };
}

/** A list is its count, its items and an end mark. An empty one is only the mark. */
function encodeLists(lists: ListVector): StringVector {
  const { length } = lists;
  const values = newArray(Int32Array, length);
  let validity: Validity = null;
  for (let row = 0; row < length; row++) {
    values[row] = listSize(lists, row);
    if (values[row] === 0) validity = markNull(validity, row, length);
  }
  const counts = encodeValues({ type: "int", length, validity, values });
  const items = joinLists(lists, isMap(lists.type) ? (pairs) => encodePairs(pairs as StructVector) : inUnion, BARE);
  const parts = [counts, items].map((texts) => ({ texts, label: "", forNull: "" }));
  return textsOf(joinParts(parts, length, { opening: "", closing: END_OF_LIST }), lists.validity);
}

function encode(vector: Vector): StringVector {
  return byLayout(vector, {
    fixed: (numbers) => encodeValues(numbers),
    text: (texts) => (isDecimal(texts.type) ? encodeValues(texts) : encodeStrings(texts)),
    list: encodeLists,
    struct: ({ length, validity, fields }) => textsOf(encodeRows({ length, columns: fields }), validity),
  });
}

/** A column that can hold only nulls is in no union, and takes no bytes. */
function inUnion(vector: Vector): JoinedPart {
  return { texts: encode(vector), label: PRESENT, forNull: vector.type === "void" ? "" : NULL };
}

/** An entry for each row, which holds its bytes. */
export function encodeRows({ length, columns }: Batch): Entries {
  return joinParts(columns.map(inUnion), length, BARE);
}
