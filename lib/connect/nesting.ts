import protobuf from "protobufjs";
import type { Message } from "./messages.js";

/**
 * Runs `work` without protobufjs's limit of 100 nested messages, which a plan reaches at about 50 steps. The limit is
 * one for the whole process. `work` is synchronous, so no other user of the library can run while it is lifted.
 */
export function withoutNestingLimit<T>(work: () => T): T {
  const encodingLimit = protobuf.util.recursionLimit;
  const decodingLimit = protobuf.Reader.recursionLimit;
  protobuf.util.recursionLimit = Infinity;
  protobuf.Reader.recursionLimit = Infinity;
  try {
    return work();
  } finally {
    protobuf.util.recursionLimit = encodingLimit;
    protobuf.Reader.recursionLimit = decodingLimit;
  }
}

const isMessage = (value: unknown): value is Message =>
  typeof value === "object" && value !== null && !(value instanceof Uint8Array);

/**
 * How many levels of messages lie inside a message. Each step of a query takes two, and so does each call in an
 * expression.
 */
export function nestingOf(message: Message): number {
  let depth = -1;
  let level = new Set([message]);
  while (level.size > 0) {
    level = new Set([...level].flatMap((outer) => Object.values(outer).flat().filter(isMessage)));
    depth++;
  }
  return depth;
}
