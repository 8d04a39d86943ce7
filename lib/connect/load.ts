import { createRequire } from "node:module";
import type * as Client from "./client.js";

/**
 * Loads the Spark Connect client, which a local session has no need of. A builder makes its session synchronously, so
 * this uses `require` and not `import()`. gRPC itself loads later still, with the session's first call.
 */
export function loadClient(): typeof Client {
  return createRequire(import.meta.url)("./client.js");
}
