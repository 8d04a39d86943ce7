import type { status } from "@grpc/grpc-js";

/** What the status of a failed call says. */
export interface CallStatus {
  readonly code: keyof typeof status;
  /** The message, which the server cuts short if it is long. */
  readonly text: string;
  /** Spark's name for the problem. */
  readonly condition?: string;
  /** The key under which the server keeps the whole error. */
  readonly errorId?: string;
  /** Set if the server asks for the call to be made again, after at least this many milliseconds. */
  readonly retryDelay?: number;
}

/**
 * One attempt at a call has failed. The call is tried again or the failure becomes a SparkError, and never reaches the
 * user as it is.
 */
export class CallFailure extends Error {
  constructor(readonly status: CallStatus) {
    super(status.text);
  }
}

/** Whether the connection failed, as opposed to the request. */
export const isBrokenConnection = ({ code, text }: CallStatus): boolean =>
  code === "UNAVAILABLE" || code === "DEADLINE_EXCEEDED" || text.startsWith("Received RST_STREAM");

/** Whether a condition says that the session was closed, timed out, or was lost when the server restarted. */
export const isSessionExpiry = (condition = ""): boolean =>
  /^INVALID_HANDLE\.SESSION_(CLOSED|CHANGED|NOT_FOUND)$/.test(condition);
