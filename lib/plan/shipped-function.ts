/** A broadcast variable as it travels. Its bytes are shared memory, so sending it costs nothing. */
export interface BroadcastHandle {
  readonly kind: "broadcast";
  readonly id: number;
  readonly bytes: Uint8Array;
  /** Shared memory too, which the driver sets to 1. */
  readonly isDestroyed: Uint8Array;
}

export interface AccumulatorHandle {
  readonly kind: "accumulator";
  readonly id: number;
  readonly zero: unknown;
  readonly addSource: string;
}

export type SharedHandle = BroadcastHandle | AccumulatorHandle;

/** A user's function as it travels to an executor: its source, and what was passed beside it. */
export interface ShippedFunction {
  /** Two functions count as the same only if they were shipped by the same call. */
  readonly id: number;
  readonly name: string;
  readonly source: string;
  /** Set by a UDF's `asNondeterministic`: the optimizer must neither move nor copy a call. */
  readonly isNondeterministic?: boolean;
  /** The plain values, serialized. Every task makes its own copy of them. */
  readonly values?: Uint8Array;
  readonly shared: readonly (readonly [name: string, handle: SharedHandle])[];
}

/** `import()` is renamed to this when a cell is compiled, and when a function is shipped. */
export const IMPORT_HELPER = "__importModule";
