// Executors are Web Workers. Each message between one and the driver carries the changes that the sender has made to the
// files since its last, which is how a map task's output reaches its readers.
import type { DriverLink, ExecutorThread, ThreadEvents, Threads } from "../contract.js";
import { holdsBlobs } from "./files/content.js";
import { Outbox, tree, type Change } from "./files/tree.js";
import { useDisk, whenReadable } from "./files/upkeep.js";
import type { Line } from "./line.js";
import { lineToStarter, startSibling } from "./siblings.js";

interface Envelope {
  readonly changes: readonly Change[];
  readonly message?: unknown;
  /** What a task has printed, and the method of the driver's console that should print it. */
  readonly printed?: { readonly method: "log" | "error"; readonly text: string };
}

/** An idle executor is still sent the changes, so that it lets go of the files that the driver has removed. */
const MILLISECONDS_BETWEEN_UPDATES = 500;

function post(line: Line, envelope: Envelope, moved?: readonly ArrayBuffer[]): void {
  const hasBlobs = envelope.changes.some((change) => change.kind === "write" && holdsBlobs(change.file.content));
  if (hasBlobs) line.sendWithBlobs(envelope);
  else line.send(envelope, moved);
}

/** Calls `use` with each envelope, once the files in it can be read. */
function listenTo(line: Line, use: (envelope: Envelope) => void): void {
  line.listen((sent) => {
    const envelope = sent as Envelope;
    void whenReadable(envelope.changes, () => use(envelope));
  });
}

/** Makes the sender's changes in this worker's files, and hands on the message if there is one. */
function receive({ changes, message, printed }: Envelope, source: Outbox, listener: (message: unknown) => void): void {
  for (const change of changes) tree.apply(change, source);
  if (printed) console[printed.method](printed.text);
  if (message !== undefined) listener(message);
}

function start(startData: unknown, events: ThreadEvents): ExecutorThread {
  const worker = startSibling(
    "executor",
    (message) => void end(new Error(message ?? "its script could not be loaded")),
  );
  const outbox = tree.newOutbox();
  let isListening = true;

  function send(message?: unknown): void {
    const changes = outbox.take();
    if (message !== undefined || changes.length > 0) post(worker.line, { changes, message });
  }

  const updates = setInterval(send, MILLISECONDS_BETWEEN_UPDATES);

  async function end(error?: unknown): Promise<void> {
    if (!tree.outboxes.delete(outbox)) return;
    clearInterval(updates);
    isListening = false;
    worker.end();
    // The driver expects to hear of an exit after the call that asked for it has returned.
    await Promise.resolve();
    events.onExit(error);
  }

  listenTo(worker.line, (envelope) => {
    if (isListening) receive(envelope, outbox, events.onMessage);
  });
  send(startData);
  return {
    send,
    keepAlive: () => undefined,
    stopListening() {
      isListening = false;
    },
    stop: () => end(),
    // Nothing can interrupt a worker, so it has no chance to hand over its cache.
    interruptAndStop: () => void end(),
  };
}

let driverLine: Line | undefined;
let link: DriverLink | undefined;

/** Waits for the driver's first message, which holds the start data. The executor's code may be loaded only after it. */
export async function meetDriver(): Promise<void> {
  const [line] = await Promise.all([lineToStarter(), useDisk("executor")]);
  driverLine = line;
  const outbox = new Outbox();
  tree.outboxes.add(outbox);
  const early: unknown[] = [];
  let listener = (message: unknown): void => void early.push(message);

  const linkWith = (startData: unknown): DriverLink => ({
    startData,
    onMessage(given) {
      listener = given;
      for (const message of early.splice(0)) given(message);
    },
    send: (message, moved) => post(line, { changes: outbox.take(), message }, moved),
    beforeStop: () => undefined,
  });

  return new Promise((resolve) => {
    function onMessage(message: unknown): void {
      if (link) return listener(message);
      link = linkWith(message);
      resolve();
    }
    listenTo(line, (envelope) => receive(envelope, outbox, onMessage));
  });
}

/** Prints on the driver's console, as a thread's output goes to its process's under Node. */
export function printOnDriver(method: "log" | "error", text: string): void {
  driverLine?.send({ changes: [], printed: { method, text } } satisfies Envelope);
}

/** A timer would wait 4 ms, and a message to oneself does not wait at all. */
const ownMessages = new MessageChannel();
const waitingForTurn: (() => void)[] = [];
ownMessages.port1.onmessage = () => waitingForTurn.shift()?.();

function yieldToMessages(): Promise<void> {
  ownMessages.port2.postMessage(undefined);
  return new Promise((resolve) => waitingForTurn.push(resolve));
}

export const threads: Threads = {
  cores: () => navigator.hardwareConcurrency,
  start,
  driverLink: () => link as DriverLink,
  // Sharing memory needs headers that a plain static host does not send.
  sharedMemory: (bytes) => new ArrayBuffer(bytes),
  yieldToMessages,
};
