// A static host of the plainest kind: files under a sub-path, on loopback, with no header but their type and date.
import { createReadStream, statSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const SUB_PATH = "/some/where/";
const TYPES = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".png": "image/png",
  ".wasm": "application/wasm",
};

/** Serves a folder. Gives its address, the file behind an address, and the way to stop. */
export async function serveFolder(folder) {
  const fileAt = (url) =>
    url.href.startsWith(home) ? join(folder, decodeURIComponent(url.pathname.slice(SUB_PATH.length))) : "";

  const server = createServer((request, response) => {
    const file = fileAt(new URL(request.url, home));
    const status = file && statSync(file, { throwIfNoEntry: false });
    if (!status || !status.isFile()) return void response.writeHead(404).end();
    const modified = status.mtime.toUTCString();
    if (request.headers["if-modified-since"] === modified) return void response.writeHead(304).end();
    const type = TYPES[extname(file)] ?? "application/octet-stream";
    createReadStream(file).pipe(response.writeHead(200, { "content-type": type, "last-modified": modified }));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const home = `http://127.0.0.1:${server.address().port}${SUB_PATH}`;

  function close() {
    server.closeAllConnections();
    server.close();
  }
  return { home, fileAt, close };
}
