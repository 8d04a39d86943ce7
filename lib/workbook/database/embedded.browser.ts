import { startSibling } from "../../platform/browser/siblings.js";
import type { EmbeddedServer } from "./embedded.js";

export function startEmbedded(): Promise<EmbeddedServer> {
  return new Promise((resolve, reject) => {
    const worker = startSibling("database", (message) => {
      worker.end();
      reject(new Error(`The embedded database could not start: ${message ?? "it could not be downloaded"}`));
    });
    worker.line.listen((address) => resolve({ address: address as string, stop: async () => worker.end() }));
  });
}
