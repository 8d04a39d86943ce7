// The garbage collector cannot see the kernels' memory. So whatever holds some is listed here until it gives that back.

export interface Holder {
  /** Frees the memory, and takes the holder off the list. */
  end(): void;
}

export const unended = new Set<Holder>();

/** Frees what a task left behind because it failed, or was not read to its end. An executor runs one task at a time. */
export function endLeftovers(): void {
  for (const holder of unended) holder.end();
}
