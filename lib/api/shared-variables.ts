import { serialize, threads } from "#platform";
import { registerTotal } from "../cluster/accumulators.js";
import type { AccumulatorHandle, BroadcastHandle, SharedHandle } from "../plan/shipped-function.js";
import { messageOf, SparkError } from "../values/errors.js";

export function serialized(value: unknown, what: string): Uint8Array {
  try {
    return new Uint8Array(serialize(value));
  } catch (error) {
    throw new SparkError(
      "TASK_NOT_SERIALIZABLE",
      `Task not serializable: ${what} cannot be copied to an executor. Pass plain data, and a broadcast or an accumulator under a name of its own. ${messageOf(error)}`,
    );
  }
}

/** Passed beside a function, it is shared with the tasks instead of being copied for each. */
export abstract class SharedVariable {
  /**
   * @internal Functions cannot be serialized, so a shared variable inside another value gives an error and not a silent
   * copy.
   */
  abstract readonly handle: () => SharedHandle;
}

let broadcastCount = 0;
const cleaner = new FinalizationRegistry<() => void>((forget) => forget());
const bound = (forget: (id: number) => void, id: number) => (): void => forget(id);

/** A value of which each executor keeps one copy, for all its tasks. They must not change it. */
export class Broadcast<T> extends SharedVariable {
  /** @internal */
  readonly handle: () => BroadcastHandle;

  /** @internal */
  constructor(
    /** The value that was broadcast. In a task it is the executor's one copy, so do not change it. */
    readonly value: T,
    private readonly forget: (id: number) => void,
  ) {
    super();
    const copy = serialized(value, "a broadcast value");
    const bytes = new Uint8Array(threads.sharedMemory(copy.length));
    const isDestroyed = new Uint8Array(threads.sharedMemory(1));
    bytes.set(copy);
    const handle: BroadcastHandle = { kind: "broadcast", id: broadcastCount++, bytes, isDestroyed };
    this.handle = () => handle;
    cleaner.register(handle, bound(forget, handle.id));
  }

  /** Drops the executors' copies. A task that needs the value after that makes a new one. */
  unpersist(): void {
    this.forget(this.handle().id);
  }

  /** Drops the executors' copies for good. A job that uses the value after that fails. */
  destroy(): void {
    this.handle().isDestroyed[0] = 1;
    this.unpersist();
  }
}

/** A total that tasks add to and only the driver reads. */
export class Accumulator<T = number> extends SharedVariable {
  /** @internal */
  readonly handle: () => AccumulatorHandle;

  /** @internal Each task starts its own part from `zero`. */
  constructor(
    /** The total so far, which only the driver can read. A step that is computed twice adds to it twice. */
    public value: T,
    zero: T,
    private readonly combine: (total: T, term: T) => T,
    addSource: string,
  ) {
    super();
    const handle: AccumulatorHandle = { kind: "accumulator", id: registerTotal(this), zero, addSource };
    this.handle = () => handle;
  }

  /** Adds to the total. What a task adds reaches the driver when that task succeeds. */
  add(term: T): void {
    this.value = this.combine(this.value, term);
  }
}
