// The entry point of the Spark Connect client, which load.ts loads when the first session on a server is made.
export { ConnectBackend } from "./backend.js";
export { RemoteSession } from "./remote-session.js";
