import { type DataType } from "../values/types.js";
import { variesInSize } from "../values/type-traits.js";
import { joinedArrays } from "./arrays.js";
import { emptyBatch } from "./build.js";
import { requireBytesFit, requireRowsFit } from "./capacity.js";
import { addressOf, kernels, resultAt, room, withKernels, type Address } from "./kernels.js";
import { compact } from "./take.js";
import { concatValidity } from "./validity.js";
import {
  storageOf,
  countRows,
  entryCount,
  type Batch,
  type FixedVector,
  type StringVector,
  type Vector,
} from "./vector.js";

/** Neighbours that were cut from one vector still share its entries, and need only one copy of them. */
function withSharedEntriesJoined(vectors: readonly StringVector[]): StringVector[] {
  const joined: StringVector[] = [];
  for (let start = 0, end = 0; start < vectors.length; start = end) {
    const first = vectors[end++];
    while (first.codes && vectors[end]?.codes && vectors[end].entries === first.entries) end++;
    if (end - start === 1) {
      joined.push(first);
      continue;
    }
    const codes = joinedArrays(
      Int32Array,
      vectors.slice(start, end).map((vector) => vector.codes as Int32Array),
    );
    joined.push({ ...first, length: codes.length, validity: null, codes });
  }
  return joined;
}

function concatStrings(vectors: readonly StringVector[], length: number): Pick<StringVector, "entries" | "codes"> {
  const parts = withSharedEntriesJoined(vectors).map((part) =>
    entryCount(part.entries) > 2 * part.length ? compact(part) : part,
  );
  if (parts.length === 1) return { entries: parts[0].entries, codes: parts[0].codes };
  requireBytesFit(parts.reduce((sum, part) => sum + part.entries.bytes.length, 0));
  const size = parts.reduce((sum, part) => sum + entryCount(part.entries), 0);
  const hasCodes = parts.some((part) => part.codes !== null);
  return withKernels(() => {
    const [offsets, codes] = [room(4 * (size + 1)), hasCodes ? room(4 * length) : 0];
    let [firstRow, firstEntry, firstByte] = [0, 0, 0];
    const place = (at: Address, numbers: Int32Array, added: number): void =>
      withKernels(() => kernels.addToAll(addressOf(numbers), numbers.length, added, at));
    for (const part of parts) {
      place(offsets + 4 * firstEntry, part.entries.offsets, firstByte);
      if (part.codes) place(codes + 4 * firstRow, part.codes, firstEntry);
      else if (hasCodes) kernels.countUp(firstEntry, part.length, codes + 4 * firstRow);
      firstRow += part.length;
      firstEntry += entryCount(part.entries);
      firstByte += part.entries.bytes.length;
    }
    const bytes = joinedArrays(
      Uint8Array,
      parts.map((part) => part.entries.bytes),
    );
    return {
      entries: { offsets: resultAt(Int32Array, offsets, size + 1), bytes },
      codes: hasCodes ? resultAt(Int32Array, codes, length) : null,
    };
  });
}

/** Joins one or more vectors of the same type. */
export function concat(vectors: readonly Vector[]): Vector {
  if (vectors.length === 1) return vectors[0];
  const { type } = vectors[0];
  const length = vectors.reduce((sum, vector) => sum + vector.length, 0);
  requireRowsFit(length);
  const validity = concatValidity(vectors, length);
  if (variesInSize(type)) return { type, length, validity, ...concatStrings(vectors as StringVector[], length) };
  const values = joinedArrays(
    storageOf(type),
    (vectors as FixedVector[]).map((vector) => vector.values),
  );
  return { type, length, validity, values };
}

export function concatBatches(batches: readonly Batch[], fields: readonly { type: DataType }[]): Batch {
  if (batches.length === 0) return emptyBatch(fields);
  const length = countRows(batches);
  requireRowsFit(length);
  return {
    length,
    columns: fields.map((_, index) => concat(batches.map(({ columns }) => columns[index]))),
  };
}
