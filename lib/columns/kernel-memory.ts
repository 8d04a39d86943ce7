import type { SparkError } from "../values/errors.js";
import { tooLargeForOneTask } from "./capacity.js";
import type { Address, Kernels } from "./kernel-signatures.js";
import { modules } from "#platform";

// Each thread has its own instance of the WebAssembly that kernels/ compiles to, with its own memory. The memory is
// marked as shared only because a view of shared memory stays valid when the memory grows. Never send such a view to
// another thread.

export type { Address };

type Exports = Kernels & { readonly memory: { readonly buffer: ArrayBuffer } };

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
  RuntimeError: ErrorConstructor;
};

const binary = modules.kernelsBinary();
export const kernels: Exports = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;

export const LARGEST_ALLOCATION = 2 ** 30 - 128;

const outOfMemory = (): SparkError =>
  tooLargeForOneTask(
    "One task needs over 1 GB in one piece, or 4 GB in all. With a lower spark.executor.memory, it may spill before that.",
  );

/**
 * The allocator can fail only by a trap. This turns that trap into an error that says what to do, and leaves others
 * alone.
 */
export function explained(error: unknown): unknown {
  return error instanceof WebAssembly.RuntimeError && /unreachable/.test(error.message) ? outOfMemory() : error;
}

export function allocateBytes(bytes: number): Address {
  if (!(bytes >= 0 && bytes <= LARGEST_ALLOCATION)) throw outOfMemory();
  return kernels.allocate(bytes) >>> 0;
}

export interface ArrayKind<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

let memory = kernels.memory.buffer;
let knownBytes = memory.byteLength;
/** The memory gets a new buffer object each time it grows, and views of the earlier ones stay in use. */
const buffers = new WeakSet<ArrayBufferLike>([memory]);

export function viewOf<T>(Kind: ArrayKind<T>, address: Address, length: number): T {
  if ((address >>> 0) + length * Kind.BYTES_PER_ELEMENT > knownBytes) {
    memory = kernels.memory.buffer;
    buffers.add(memory);
    knownBytes = memory.byteLength;
  }
  return new Kind(memory, address >>> 0, length);
}

export const isInKernels = ({ buffer }: ArrayBufferView): boolean => buffer === memory || buffers.has(buffer);
