// A worker never starts another itself, because Firefox hangs for good in about one such call in twenty. It asks the page,
// which starts the new worker beside it, and ends both together (lib/live/page/workers.ts).
import { Line } from "./line.js";

/** What a worker posts to the page about one of its siblings. */
export type SiblingRequest = { readonly sibling: number } & (
  | { readonly kind: "start"; readonly name: string; readonly port: MessagePort }
  | { readonly kind: "relay"; readonly message: unknown }
  | { readonly kind: "end" }
);

/** What the page posts back. An error has no text if the sibling's script could not be loaded. */
export type SiblingNews = { readonly sibling: number } & (
  { readonly kind: "relay"; readonly message: unknown } | { readonly kind: "error"; readonly text?: string }
);

export interface Sibling {
  readonly line: Line;
  /** Ends the sibling, even in an endless loop. Nothing more arrives from it. */
  end(): void;
}

let siblingCount = 0;

const ask = (request: SiblingRequest, transfer: Transferable[] = []): void => postMessage(request, { transfer });

/** Starts a file of lib/live/entries/. `onError` hears of an error that the sibling did not catch. */
export function startSibling(name: string, onError: (text?: string) => void): Sibling {
  const sibling = siblingCount++;
  const { port1, port2 } = new MessageChannel();
  const line = new Line(port1, (message) => ask({ sibling, kind: "relay", message }));

  function hear({ data }: MessageEvent<SiblingNews>): void {
    if (data.sibling !== sibling) return;
    if (data.kind === "relay") line.receiveRelayed(data.message);
    else onError(data.text);
  }

  function end(): void {
    removeEventListener("message", hear);
    line.close();
    ask({ sibling, kind: "end" });
  }

  addEventListener("message", hear);
  ask({ sibling, kind: "start", name, port: port2 }, [port2]);
  return { line, end };
}

/** In a sibling, the line to the worker that asked for it. Call it before the script first waits for anything. */
export function lineToStarter(): Promise<Line> {
  let line: Line | undefined;
  return new Promise((resolve) => {
    // The page's first message is the port, and each later one is relayed.
    addEventListener("message", ({ data }) => {
      if (line) return line.receiveRelayed(data);
      line = new Line(data, (message) => postMessage(message));
      resolve(line);
    });
  });
}
