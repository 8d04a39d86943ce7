// As much of `node:net` as the PostgreSQL client and the embedded server use, so that both run in a browser unchanged.
//
// A server listens on a BroadcastChannel that is named for its address, and each connection gets a channel of its own. A
// worker that is ended sends no goodbye, so each end also holds a lock, which the browser frees when its worker is gone.
import { EventEmitter } from "events";
import { threads } from "../threads.js";

const addressOf = (host: string, port: number): string => `shufflebook ${host}:${port}`;

/** Takes a lock, and gives the function that frees it. */
function hold(name: string): Promise<() => void> {
  return new Promise((resolve, reject) => {
    navigator.locks.request(name, () => new Promise<void>((free) => resolve(free))).catch(reject);
  });
}

const isListening = (address: string): Promise<boolean> =>
  navigator.locks.request(address, { mode: "shared", ifAvailable: true }, (lock) => lock === null);

/** Calls a function for each connection that is made to an address. It is given the name of the connection's channel. */
export function onConnection(host: string, port: number, listener: (name: string) => void): BroadcastChannel {
  const channel = new BroadcastChannel(addressOf(host, port));
  channel.onmessage = ({ data }) => listener(data);
  return channel;
}

type Packet = Uint8Array | "accepted" | "end";

export class Socket extends EventEmitter {
  writable = false;
  private channel?: BroadcastChannel;
  private corked?: Uint8Array[];
  private freeLock?: () => void;
  private readonly closed = new AbortController();

  connect(port: number, host: string): void {
    this.dial(port, host).catch((error) => this.destroy(error));
  }

  /** Becomes the server's end of the connection with that name. */
  accept(name: string): void {
    this.open(name, name);
    this.writable = true;
    this.send("accepted");
  }

  write(bytes: Uint8Array, onWritten?: () => void): boolean {
    // A message would copy the whole buffer behind a view.
    const own = new Uint8Array(bytes);
    if (this.corked) this.corked.push(own);
    else if (this.writable) this.send(own);
    if (onWritten) queueMicrotask(onWritten);
    return true;
  }

  /**
   * Holds writes back until `uncork`, which sends them as one. The client does this with the steps of a query that has
   * parameters. The embedded server has one session for all connections, so another's steps must not come between them.
   */
  cork(): void {
    this.corked ??= [];
  }

  uncork(): void {
    const held = this.corked ?? [];
    this.corked = undefined;
    if (held.length > 0) this.write(Buffer.concat(held));
  }

  /** The socket closes once the other end has answered, so that nothing on its way here is lost. */
  end(): void {
    if (this.writable) this.send("end");
    this.writable = false;
  }

  destroy(error?: unknown): void {
    if (this.closed.signal.aborted) return;
    this.end();
    this.closed.abort();
    this.channel?.close();
    this.freeLock?.();
    queueMicrotask(() => {
      if (error) this.emit("error", error);
      this.emit("close");
    });
  }

  // A channel has none of these settings.
  readonly setNoDelay = (): this => this;
  readonly setKeepAlive = (): this => this;
  readonly ref = (): this => this;
  readonly unref = (): this => this;

  private async dial(port: number, host: string): Promise<void> {
    const address = addressOf(host, port);
    if (!(await isListening(address)))
      throw new Error(
        "a browser can reach only a database that startDatabase() has started, and that is still running",
      );
    const name = `${address} ${crypto.randomUUID()}`;
    this.freeLock = await hold(name);
    if (this.closed.signal.aborted) return this.freeLock();
    this.open(name, address);
    const server = new BroadcastChannel(address);
    server.postMessage(name);
    server.close();
  }

  private open(name: string, lockOfOtherEnd: string): void {
    this.channel = new BroadcastChannel(name);
    this.channel.onmessage = ({ data }) => this.receive(data);
    const { signal } = this.closed;
    // The request is aborted if this end closes first, which is no failure.
    navigator.locks.request(lockOfOtherEnd, { mode: "shared", signal }, () => this.destroy()).catch(() => undefined);
  }

  private send(packet: Packet): void {
    this.channel?.postMessage(packet);
  }

  private receive(packet: Packet): void {
    if (packet === "accepted") {
      this.writable = true;
      this.emit("connect");
    } else if (packet === "end") {
      this.emit("end");
      this.destroy();
    } else {
      this.emit("data", Buffer.from(packet.buffer));
    }
  }
}

/** A server that runs until its worker ends. */
class Server extends EventEmitter {
  private port = 0;

  listen(port: number, host: string, onListening: () => void): void {
    this.port = port;
    onConnection(host, port, (name) => {
      const socket = new Socket();
      this.emit("connection", socket);
      // The server adds its listeners in a later turn, and the client must not speak before that.
      void threads.yieldToMessages().then(() => socket.accept(name));
    });
    hold(addressOf(host, port)).then(onListening, (error) => this.emit("error", error));
  }

  address(): { port: number } {
    return { port: this.port };
  }
}

export const createServer = (onSocket: (socket: Socket) => void): Server => new Server().on("connection", onSocket);
