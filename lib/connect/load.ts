import { modules } from "#platform";
import type * as Client from "./client.js";

/**
 * Loads the Spark Connect client, which a local session has no need of. A builder makes its session synchronously, so
 * this cannot use `import()`. gRPC itself loads later still, with the session's first call.
 */
export function loadClient(): typeof Client {
  return modules.loadConnectClient() as typeof Client;
}
