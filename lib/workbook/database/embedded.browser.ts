import type { EmbeddedServer } from "./embedded.js";

export function startEmbedded(): Promise<EmbeddedServer> {
  const worker = new Worker(new URL("database.js", import.meta.url), { type: "module", name: "database" });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve({ address: data, stop: async () => worker.terminate() });
    worker.onerror = (event) => {
      event.preventDefault();
      worker.terminate();
      reject(new Error(`The embedded database could not start: ${event.message ?? "it could not be downloaded"}`));
    };
  });
}
