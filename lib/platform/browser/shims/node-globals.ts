// The globals of Node that the PostgreSQL client and server use. Only a worker that loads one of those gets them.
import { threads } from "../threads.js";

Object.assign(globalThis, {
  global: globalThis,
  process: { env: {}, nextTick: (call: () => void) => queueMicrotask(call) },
  setImmediate: (call: () => void) => void threads.yieldToMessages().then(call),
});
