import { onConnection } from "../../platform/browser/shims/net.js";
import { startDatabase } from "../database/start.js";
import type * as underNode from "./database.js";

/** An embedded database whose connections are counted. In a browser anyone can hear them made, so it needs no proxy. */
export const watchedDatabase: typeof underNode.watchedDatabase = async () => {
  const { url } = await startDatabase("");
  const { hostname, port } = new URL(url.replace(/^\w+:/, "http:"));
  const watched = { url, connections: 0 };
  onConnection(hostname, Number(port), () => watched.connections++);
  return watched;
};
