import { asBytes, copyInto, joinedArrays } from "./arrays.js";
import {
  allocateBytes,
  explained,
  isInKernels,
  kernels,
  viewOf,
  type Address,
  type ArrayKind,
} from "./kernel-memory.js";
import { loanFor } from "./loan.js";

// How a plain function calls a kernel. A kernel sees only the kernels' memory, so the function passes it addresses:
// `addressOf` for each input, and `scratchBytes` for each output, all inside `withKernels`. An array on a loan is in
// that memory already, and any other is copied in.

export { kernels, viewOf, type Address };

// These functions run thousands of times in a query, mostly before V8 has optimized them. So they keep to plain arrays of
// numbers, and make few objects.

/** The scratch memory of the calls to `withKernels` in progress. A piece that a loan has taken over is set to 0. */
const scratch: Address[] = [];
/** The arrays that those calls have copied in, and the memory that each copy took. */
const copied: { readonly view: ArrayBufferView; readonly allocation: Address }[] = [];
const copies = new Map<ArrayBufferView, Address>();

function releaseCopiesFrom(count: number): void {
  for (const { view, allocation } of copied.splice(count)) {
    copies.delete(view);
    kernels.release(allocation);
  }
}

/** Runs `work`, and then frees the memory that it has taken with `scratchBytes` and `addressOf`. */
export function withKernels<T>(work: () => T): T {
  const scratchBefore = scratch.length;
  const copiedBefore = copied.length;
  try {
    return work();
  } catch (error) {
    throw explained(error);
  } finally {
    while (scratch.length > scratchBefore) {
      const address = scratch.pop() as Address;
      if (address !== 0) kernels.release(address);
    }
    if (copied.length > copiedBefore) releaseCopiesFrom(copiedBefore);
  }
}

/** Takes over memory that a kernel allocated. */
export function owned(address: Address): Address {
  scratch.push(address >>> 0);
  return address >>> 0;
}

/** Scratch memory, until `withKernels` ends. It is not zeroed, so write each byte before you read it. */
export const scratchBytes = (bytes: number): Address => owned(allocateBytes(bytes));

/** Where a kernel can read an array. */
export function addressOf(view: ArrayBufferView): Address {
  if (isInKernels(view)) return view.byteOffset;
  let address = copies.get(view);
  if (address === undefined) {
    // V8 copies six times as fast between places that are equally far past a multiple of 8.
    const skew = view.byteOffset & 7;
    const allocation = allocateBytes(skew + view.byteLength);
    copied.push({ view, allocation });
    address = allocation + skew;
    copies.set(view, address);
    viewOf(Uint8Array, address, view.byteLength).set(asBytes(view));
  }
  return address;
}

/** A kernel takes 0 for an array that is not there. */
export const addressOrNone = (view?: ArrayBufferView | null): Address => (view ? addressOf(view) : 0);

/** A kernel's output as an array that outlasts `withKernels`. The loan in force takes the memory over with no copy. */
export function resultAt<T extends ArrayBufferView>(Kind: ArrayKind<T>, address: Address, length: number): T {
  const view = viewOf(Kind, address, length);
  const bytes = length * Kind.BYTES_PER_ELEMENT;
  const loan = loanFor(bytes);
  const piece = address === 0 ? -1 : scratch.lastIndexOf(address);
  if (!loan || piece < 0) return joinedArrays(Kind, [view]);
  scratch[piece] = 0;
  loan.adopt(address, bytes);
  return view;
}

/** Calls a kernel that writes up to `length` ints at an address. If it gives a count, the result has only that many. */
export function intsFrom(length: number, write: (address: Address) => number | undefined): Int32Array {
  return withKernels(() => {
    const address = scratchBytes(4 * length);
    return resultAt(Int32Array, address, write(address) ?? length);
  });
}

/** Calls a kernel that writes `length` bytes at an address. */
export function bytesFrom(length: number, write: (address: Address) => unknown): Uint8Array {
  return withKernels(() => {
    const address = scratchBytes(length);
    write(address);
    return resultAt(Uint8Array, address, length);
  });
}

/** Calls a kernel that writes `length` values at an address. If the kernel gives false, there is no result. */
export function arrayFrom<T extends ArrayBufferView>(
  Kind: ArrayKind<T>,
  length: number,
  write: (address: Address) => number | undefined,
): T | undefined {
  return withKernels(() => {
    const address = scratchBytes(Kind.BYTES_PER_ELEMENT * length);
    return write(address) === 0 ? undefined : resultAt(Kind, address, length);
  });
}

/** Lets a kernel change an array, which has to be copied back unless it is on a loan. */
export function changeInKernel(array: ArrayBufferView, change: (address: Address) => void): void {
  withKernels(() => {
    const address = addressOf(array);
    change(address);
    if (!isInKernels(array)) copyInto(array, 0, viewOf(Uint8Array, address, array.byteLength));
  });
}
