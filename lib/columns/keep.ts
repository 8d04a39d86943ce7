import { joinedArrays } from "./arrays.js";
import { isInKernels, type ArrayKind } from "./kernel-memory.js";
import { currentLoan, during, type Loan } from "./loan.js";
import { serializedObjects } from "./objects.js";
import { compact } from "./take.js";
import { storageOf, entryCount, hasEntries, type Batch, type Entries, type Vector } from "./vector.js";

// Copies of batches that are on someone else's loan. A copy belongs to the loan in force, or with none to the garbage collector.

const keptArray = <T extends ArrayBufferView>(Kind: ArrayKind<T>, array: T): T =>
  isInKernels(array) ? joinedArrays(Kind, [array]) : array;

const ordinaryCopies = new WeakMap<object, object>();

function keptEntries(entries: Entries): Entries {
  const loan = currentLoan();
  const copies = loan ? (loan.copies ??= new WeakMap()) : ordinaryCopies;
  const { offsets, bytes } = entries;
  if (!isInKernels(offsets) && !isInKernels(bytes)) return entries;
  if (!copies.has(entries))
    copies.set(entries, { offsets: keptArray(Int32Array, offsets), bytes: keptArray(Uint8Array, bytes) });
  return copies.get(entries) as Entries;
}

/** A few rows do not keep the strings of many alive. */
function keptVector(vector: Vector): Vector {
  const { length } = vector;
  const validity = vector.validity && keptArray(Uint8Array, vector.validity);
  if (!hasEntries(vector)) {
    const values = keptArray(storageOf(vector.type), vector.values);
    return { type: vector.type, length, validity, values };
  }
  const { type, entries, codes } = vector;
  if (codes && entryCount(entries) > 2 * length) return compact({ type, length, validity, entries, codes });
  return { type, length, validity, entries: keptEntries(entries), codes: codes && keptArray(Int32Array, codes) };
}

/** The same rows, good for as long as `loan` lasts, or with none for ever. */
export function kept(batch: Batch, loan?: Loan): Batch {
  return batch.objects ? batch : { length: batch.length, columns: during(loan, () => batch.columns.map(keptVector)) };
}

/** The same, with an RDD's values serialized. */
export function forCaching(batch: Batch): Batch {
  return batch.objects ? { ...batch, objects: serializedObjects(batch) } : kept(batch);
}
