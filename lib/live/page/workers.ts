import { wrap, type Remote } from "comlink";
import { assetUrl } from "../assets.js";

export interface RunningWorker<Api> {
  /** What the worker's script has exposed. A call to a worker that has ended never settles. */
  readonly api: Remote<Api>;
  /** Rejects if the worker's script cannot be loaded, or throws an error that nothing catches. */
  readonly failed: Promise<never>;
  /** Ends the worker and its executors at once, even in an endless loop. */
  end(): void;
}

/** Starts a file of entries/ as a worker. */
export function startWorker<Api>(name: string): RunningWorker<Api> {
  const worker = new Worker(assetUrl(`live/${name}.js`), { type: "module", name });
  const failed = new Promise<never>((_, reject) => {
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      reject(new Error(event.message ?? "A part of this page could not be downloaded. Check your connection."));
    });
  });
  // A worker may fail while nobody is waiting for it.
  failed.catch(() => undefined);
  return { api: wrap<Api>(worker), failed, end: () => worker.terminate() };
}
