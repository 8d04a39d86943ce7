import { once } from "node:events";
import { createServer, type Server } from "node:http";
import sirv from "sirv";
import { WorkbookError } from "../errors.js";

const HOST = "127.0.0.1";

/**
 * Serves a built site to this machine alone. A browser keeps a reader's work under the site's address, so a port that is
 * taken is an error, and no reason to move to another.
 */
export async function serveSite(folder: string, port: number): Promise<{ address: string; server: Server }> {
  // In this mode the files are looked up for each request, so the site can be built again while it is served.
  const server = createServer(sirv(folder, { dev: true, etag: true }));
  try {
    await once(server.listen(port, HOST), "listening");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    throw new WorkbookError(
      `Port ${port} is in use. If the site is served already, open it. Otherwise choose another with --port.`,
    );
  }
  return { address: `http://${HOST}:${port}/`, server };
}
