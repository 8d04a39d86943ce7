import { once } from "node:events";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";

export interface EmbeddedServer {
  /** HOST:PORT. */
  readonly address: string;
  stop(): Promise<unknown>;
}

export async function startEmbedded(): Promise<EmbeddedServer> {
  const thread = new Worker(createRequire(import.meta.url).resolve("#database"), { execArgv: [] });
  const [address] = await once(thread, "message");
  thread.unref();
  return { address, stop: () => thread.terminate() };
}
