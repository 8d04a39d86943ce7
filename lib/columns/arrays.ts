import { allocateBytes, isInKernels, kernels, viewOf, type ArrayKind } from "./kernel-memory.js";
import { loanFor } from "./loan.js";
import type { FixedValues } from "./vector.js";
import { sumOf } from "../values/sum.js";

// Typed arrays that belong to the loan in force, if there is one.

/** The array is not zeroed, so write each slot before you read it. */
export function newArray<T>(Kind: ArrayKind<T>, length: number): T {
  const bytes = length * Kind.BYTES_PER_ELEMENT;
  const loan = loanFor(bytes);
  return loan ? viewOf(Kind, loan.adopt(allocateBytes(bytes), bytes), length) : new Kind(length);
}

/** A new array with every byte set to `byte`. */
export function filledArray<T extends ArrayBufferView>(Kind: ArrayKind<T>, length: number, byte = 0): T {
  const array = newArray(Kind, length);
  if (isInKernels(array)) kernels.fill(array.byteOffset, byte, array.byteLength);
  else if (byte !== 0) asBytes(array).fill(byte);
  return array;
}

/**
 * Does what `array.fill` does. That method is slow here, since in the kernels' memory it writes an element at a time.
 */
export function fillWith<T extends FixedValues>(array: T, value: T[number]): T {
  if (!isInKernels(array) || array.length === 0) return array.fill(value as never) as T;
  array[0] = value;
  kernels.repeatFirst(array.byteOffset, array.BYTES_PER_ELEMENT, array.byteLength);
  return array;
}

export const asBytes = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** Copies all of `source` into `target`, starting `at` bytes into it. */
export function copyInto(target: ArrayBufferView, at: number, source: ArrayBufferView): void {
  if (isInKernels(target) && isInKernels(source))
    kernels.copy(target.byteOffset + at, source.byteOffset, source.byteLength);
  else asBytes(target).set(asBytes(source), at);
}

/** A new array with the bytes of all the parts, end to end. */
export function joinedArrays<T extends ArrayBufferView>(Kind: ArrayKind<T>, parts: readonly ArrayBufferView[]): T {
  const whole = newArray(Kind, sumOf(parts, (part) => part.byteLength) / Kind.BYTES_PER_ELEMENT);
  let at = 0;
  for (const part of parts) {
    copyInto(whole, at, part);
    at += part.byteLength;
  }
  return whole;
}
