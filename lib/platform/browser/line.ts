// The messages between two workers. Most go straight through a channel, so that a busy page cannot delay a task.
//
// Those that hold Blobs go round by the page. Firefox copies a Blob that goes through a channel to another process, and a
// read of it is then five times as slow and now and then never returns.

/** What goes through the channel: a message, or a marker that keeps the place of one that goes by the page. */
type Direct = { readonly message: unknown } | "relayed";

export class Line {
  private listener?: (message: unknown) => void;
  private readonly direct: Direct[] = [];
  private readonly relayed: unknown[] = [];

  constructor(
    private readonly port: MessagePort,
    private readonly relay: (message: unknown) => void,
  ) {
    port.onmessage = ({ data }) => {
      this.direct.push(data);
      this.deliver();
    };
  }

  send(message: unknown, moved: readonly ArrayBuffer[] = []): void {
    this.port.postMessage({ message } satisfies Direct, [...moved]);
  }

  sendWithBlobs(message: unknown): void {
    this.relay(message);
    this.port.postMessage("relayed" satisfies Direct);
  }

  /** The listener gets every message in the order of sending, whichever way it came. */
  listen(listener: (message: unknown) => void): void {
    this.listener = listener;
    this.deliver();
  }

  /** Takes a message that has come by the page. */
  receiveRelayed(message: unknown): void {
    this.relayed.push(message);
    this.deliver();
  }

  close(): void {
    this.listener = undefined;
    this.port.close();
  }

  private deliver(): void {
    while (this.listener && this.direct.length > 0) {
      const [next] = this.direct;
      if (next === "relayed" && this.relayed.length === 0) return;
      this.direct.shift();
      this.listener(next === "relayed" ? this.relayed.shift() : next.message);
    }
  }
}
