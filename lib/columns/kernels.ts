import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { SparkError } from "../values/errors.js";
import { bytesOf } from "./vector.js";

// The bridge to the WebAssembly that kernels/ compiles to. It has a memory of its own in each thread, so inputs are copied in
// and results out. The copies cost far less than V8's checks on every access to a typed array would.

/** A place in the kernels' memory. */
export type Address = number;

type KernelName =
  | "allocate"
  | "release"
  | `${"new" | "release" | "freeze"}Table`
  | `table${"Size" | "Bytes" | "Keys" | "Offsets"}`
  | `number${"Keys" | "Strings" | "WholeNumbers"}`
  | `${"read" | "write"}KeyColumn`
  | `find${"Cells" | "Extremes" | "OddRecord" | "Ranges" | "Runs"}`
  | `${"decode" | "encode"}${"Hybrid" | "PlainStrings"}`
  | `${"compress" | "uncompress"}Snappy`
  | `${"sort" | "select"}Rows`
  | `addTo${"All" | "Groups"}`
  | "codeCells"
  | "encodeBlocks"
  | "expandMatches"
  | `fold${"Murmur3" | "Xxhash64"}`
  | "gather"
  | "hashesToPartitions"
  | "mergeKeys"
  | "placeValues"
  | "textBytes";

type Exports = Readonly<Record<KernelName, (...args: number[]) => number>> & { memory: { buffer: ArrayBuffer } };

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
  RuntimeError: ErrorConstructor;
};

const binary = readFileSync(createRequire(import.meta.url).resolve("#kernels"));
export const kernels: Exports = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;

const LARGEST_ALLOCATION = 2 ** 30 - 128;

const outOfMemory = (): SparkError =>
  new SparkError(
    "UNABLE_TO_ACQUIRE_MEMORY",
    "One task needs over 1 GB in one piece, or 4 GB in all. Use more partitions, or lower spark.executor.memory so that it spills.",
  );

const taken: { readonly address: Address; readonly copied?: ArrayBufferView }[] = [];
/** A view that several kernels read is copied in once. */
const copies = new Map<ArrayBufferView, Address>();

/** Whatever `work` takes with `room` and `copyIn` is given back when it returns. */
export function withKernels<T>(work: () => T): T {
  const before = taken.length;
  try {
    return work();
  } catch (error) {
    // The allocator has no way to fail but this trap.
    throw error instanceof WebAssembly.RuntimeError && /unreachable/.test(error.message) ? outOfMemory() : error;
  } finally {
    for (const { address, copied } of taken.splice(before)) {
      if (copied) copies.delete(copied);
      kernels.release(address);
    }
  }
}

/** Takes over memory that a kernel allocated. */
export function owned(address: Address, copied?: ArrayBufferView): Address {
  taken.push({ address, copied });
  return address >>> 0;
}

function allocate(bytes: number): Address {
  if (!(bytes >= 0 && bytes <= LARGEST_ALLOCATION)) throw outOfMemory();
  return kernels.allocate(bytes);
}

/** It holds whatever was there before. */
export const room = (bytes: number): Address => owned(allocate(bytes));

interface ArrayKind<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

/** Good only until the next kernel or allocation, which may move the memory. */
export function viewOf<T>(Kind: ArrayKind<T>, address: Address, length: number): T {
  return new Kind(kernels.memory.buffer, address >>> 0, length);
}

export function copyIn(view: ArrayBufferView): Address {
  let address = copies.get(view);
  if (address === undefined) {
    copies.set(view, (address = owned(allocate(view.byteLength), view)));
    viewOf(Uint8Array, address, view.byteLength).set(view instanceof Uint8Array ? view : bytesOf(view));
  }
  return address;
}

export function copyOut<T extends { slice(): T }>(Kind: ArrayKind<T>, address: Address, length: number): T {
  return viewOf(Kind, address, length).slice();
}

/** The int32s that a kernel writes at the address it is given. If it gives a count, only that many. */
export function intsFrom(length: number, write: (address: Address) => number | undefined): Int32Array {
  return withKernels(() => {
    const address = room(4 * length);
    return copyOut(Int32Array, address, write(address) ?? length);
  });
}
