import { wrap, type Remote } from "comlink";
import type { SiblingNews, SiblingRequest } from "../../platform/browser/siblings.js";
import { assetUrl } from "../assets.js";

export interface RunningWorker<Api> {
  /** What the worker's script has exposed. A call to a worker that has ended never settles. */
  readonly api: Remote<Api>;
  /** Rejects if the worker's script cannot be loaded, or throws an error that nothing catches. */
  readonly failed: Promise<never>;
  /** Ends the worker and its executors at once, even in an endless loop. */
  end(): void;
}

/** `onError` gets no message if the script could not be loaded. */
function newWorker(name: string, onError: (message?: string) => void): Worker {
  const worker = new Worker(assetUrl(`live/${name}.js`), { type: "module", name });
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    onError(event.message);
  });
  return worker;
}

/** Starts the executors and databases that a worker asks for, and passes on their messages. Gives the way to end them. */
function serveSiblings(worker: Worker): () => void {
  const siblings = new Map<number, Worker>();
  const tell = (news: SiblingNews): void => worker.postMessage(news);

  function start(sibling: number, name: string, port: MessagePort): void {
    const started = newWorker(name, (text) => tell({ sibling, kind: "error", text }));
    started.onmessage = ({ data }) => tell({ sibling, kind: "relay", message: data });
    started.postMessage(port, [port]);
    siblings.set(sibling, started);
  }

  function serve({ data }: MessageEvent<SiblingRequest>): void {
    switch (data.kind) {
      case "start":
        return start(data.sibling, data.name, data.port);
      case "relay":
        return siblings.get(data.sibling)?.postMessage(data.message);
      case "end":
        siblings.get(data.sibling)?.terminate();
        siblings.delete(data.sibling);
    }
  }

  worker.addEventListener("message", serve);
  return () => {
    worker.removeEventListener("message", serve);
    for (const sibling of siblings.values()) sibling.terminate();
  };
}

/** Starts a file of entries/ as a worker. */
export function startWorker<Api>(name: string): RunningWorker<Api> {
  let fail: (error: Error) => void;
  const failed = new Promise<never>((_, reject) => {
    fail = reject;
  });
  // A worker may fail while nobody is waiting for it.
  failed.catch(() => undefined);

  const worker = newWorker(name, (message) => {
    fail(new Error(message ?? "A part of this page could not be downloaded. Check your connection."));
  });
  const endSiblings = serveSiblings(worker);

  function end(): void {
    worker.terminate();
    endSiblings();
  }
  return { api: wrap<Api>(worker), failed, end };
}
