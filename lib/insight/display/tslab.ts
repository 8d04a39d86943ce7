// Everything that depends on tslab's internals is in this file. package.json pins its exact version.
import { createRequire } from "node:module";
import { join } from "node:path";

type MimeBundle = Record<string, unknown>;

interface Socket {
  sendTimeout: number;
  sendHighWaterMark: number;
}

interface JupyterModule {
  lastWriteDisplayData: ((content: { data: MimeBundle; metadata: object }, update: boolean) => void) | null;
  ZmqServer: { prototype: { bindSocket(socket: Socket, port: number): Promise<void>; close(): void } };
}

interface MainModule {
  startKernel(options: { configPath: string; enableFindLocal: boolean }): void;
}

const require = createRequire(import.meta.url);
const inKernel = (): boolean => "__tslab__" in globalThis;

/** The function that sends a bundle to the running cell, or nothing outside a kernel. */
export function kernelDisplay(): ((data: MimeBundle) => void) | undefined {
  if (!inKernel()) return undefined;
  // The running kernel may be a global copy of tslab, so look among the loaded modules instead of resolving ours.
  const write = Object.keys(require.cache)
    .filter((path) => path.endsWith(join("tslab", "dist", "jupyter.js")))
    .map((path) => (require.cache[path]?.exports as JupyterModule).lastWriteDisplayData)
    .find(Boolean);
  return write ? (data) => write({ data, metadata: {} }, false) : undefined;
}

const interruptHandlers = new Set<() => void>();
let listening = false;

/** Calls `handler` when the notebook's stop button is pressed, until the returned function is called. */
export function onInterrupt(handler: () => void): () => void {
  if (inKernel() && !listening) {
    listening = true;
    // Node takes SIGINT over while a cell runs synchronously. A listener added then makes the next one kill the kernel.
    setImmediate(() => process.on("SIGINT", () => [...interruptHandlers].forEach((each) => each())));
  }
  interruptHandlers.add(handler);
  return () => void interruptHandlers.delete(handler);
}

/** Turns this process into a tslab kernel, with two of its faults mended. */
export function startKernel(connectionFile: string): void {
  const server = (require("tslab/dist/jupyter.js") as JupyterModule).ZmqServer.prototype;
  const { bindSocket, close } = server;

  // tslab does not await its sends, so a burst of output is lost and the cell hangs. Queue at once and without limit.
  server.bindSocket = function (socket, port) {
    socket.sendTimeout = 0;
    socket.sendHighWaterMark = 0;
    return bindSocket.call(this, socket, port);
  };
  // A live worker thread or timer would keep the process alive after a shutdown. The delay lets the reply leave.
  server.close = function () {
    close.call(this);
    setTimeout(() => process.exit(0), 100);
  };

  (require("tslab/dist/main.js") as MainModule).startKernel({ configPath: connectionFile, enableFindLocal: false });
}
