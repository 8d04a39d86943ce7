import { setTimeout } from "node:timers/promises";
import { warn } from "../values/errors.js";
import { CallFailure, isBrokenConnection, type CallStatus } from "./failure.js";

// The figures are those of PySpark's default policy, in milliseconds. The waits add up to a little over ten minutes.
const MOST_RETRIES = 15;
const FIRST_WAIT = 50;
const WAIT_MULTIPLIER = 4;
const LONGEST_WAIT = 60_000;
const LONGEST_WAIT_ON_REQUEST = 600_000;
/** From this length on, a wait gets a random extra, so that many clients do not all come back at once. */
const LONG_WAIT = 2000;
const MOST_JITTER = 500;

/** An address at which nothing has ever answered is most likely wrong, and the user should hear so at once. */
const MOST_RETRIES_IF_NEVER_REACHED = 2;

/** The server that the calls go to. */
interface Peer {
  readonly address: { readonly place: string };
  readonly wasReached: boolean;
}

/** Whether a retry may help. A cursor is disconnected when another call takes over its stream. */
const isTransient = (status: CallStatus): boolean =>
  isBrokenConnection(status) || status.retryDelay !== undefined || status.condition === "INVALID_CURSOR.DISCONNECTED";

/** Decides whether a call that has failed is made again, and waits longer before each retry. */
export class Backoff {
  private retries = 0;
  private hasWarned = false;

  constructor(
    private readonly peer: Peer,
    private readonly signal: AbortSignal,
  ) {}

  /** Returns when it is time for the next attempt. Throws the error if there is to be no other attempt. */
  async waitAfter(error: unknown): Promise<void> {
    if (!(error instanceof CallFailure) || !this.allowsRetry(error.status)) throw error;
    const usual = Math.min(FIRST_WAIT * WAIT_MULTIPLIER ** this.retries, LONGEST_WAIT);
    const requested = Math.min(error.status.retryDelay ?? 0, LONGEST_WAIT_ON_REQUEST);
    let wait = Math.max(usual, requested);
    this.retries++;
    if (wait >= LONG_WAIT) {
      wait += Math.random() * MOST_JITTER;
      this.warnOnce(error.status);
    }
    // The timer has an error of its own for a signal, which would hide the reason.
    await setTimeout(wait, undefined, { signal: this.signal }).catch(() => this.signal.throwIfAborted());
  }

  /** Starts afresh, once the server has answered. */
  reset(): void {
    this.retries = 0;
  }

  private allowsRetry(status: CallStatus): boolean {
    if (!isTransient(status)) return false;
    if (this.peer.wasReached) return this.retries < MOST_RETRIES;
    return status.code !== "DEADLINE_EXCEEDED" && this.retries < MOST_RETRIES_IF_NEVER_REACHED;
  }

  private warnOnce({ text }: CallStatus): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    warn(
      `Spark at ${this.peer.address.place} is not available. The action keeps trying for about ten minutes, unless you stop it. (${text})`,
    );
  }
}
