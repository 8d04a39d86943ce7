import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { randomUUID } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Dealer, Subscriber } from "zeromq";
import { temporaryFolderIn } from "../../sources/owners.js";
import { WorkbookError } from "../errors.js";
import { messageOf } from "../../values/errors.js";
import { type Connection, newConnection } from "./connection.js";
import { interruptModeOn } from "./spec.js";
import { decodeMessage, encodeRequest, type Message } from "./wire.js";

const START_TIMEOUT_SECONDS = 90;
const SHUTDOWN_TIMEOUT_SECONDS = 3;
const MOST_START_ATTEMPTS = 3;
const HANDSHAKE_RETRY_MS = 250;
const STDERR_CHARACTERS_KEPT = 4000;

export interface Exchange {
  reply: Message["content"];
  /** What the kernel published while it worked on the request, in order. */
  published: Message[];
}

/** A kernel process and a Jupyter client for it, with no Python in between. */
export class Kernel {
  private readonly shell = new Dealer({ linger: 0, sendTimeout: 0 });
  private readonly control = new Dealer({ linger: 0, sendTimeout: 0 });
  private readonly iopub = new Subscriber({ linger: 0, receiveHighWaterMark: 0 });
  /** Settles when the process has ended, with a message that says why. */
  private readonly exited: Promise<string>;
  /** The handler for the messages of each unfinished request, by the request's id. */
  private readonly listeners = new Map<string | undefined, (message: Message) => void>();

  /** Starts the kernel that `commandFor` names, and waits until it answers. */
  static async start(commandFor: (connectionFile: string) => string[], options: SpawnOptions): Promise<Kernel> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await Kernel.startOnce(commandFor, options);
      } catch (error) {
        // Another socket can take a port between our choosing it and the kernel's binding it.
        if (attempt === MOST_START_ATTEMPTS || !messageOf(error).includes("EADDRINUSE")) throw error;
      }
    }
  }

  private static async startOnce(
    commandFor: (connectionFile: string) => string[],
    options: SpawnOptions,
  ): Promise<Kernel> {
    const connection = await newConnection();
    const scratch = temporaryFolderIn(tmpdir());
    const connectionFile = join(scratch, "connection.json");
    await writeFile(connectionFile, JSON.stringify(connection));

    const [file, ...args] = commandFor(connectionFile);
    const kernel = new Kernel(spawn(file, args, { ...options, stdio: ["ignore", "ignore", "pipe"] }), connection);
    try {
      await kernel.handshake();
      return kernel;
    } catch (error) {
      await kernel.stop();
      throw error;
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
  }

  private constructor(
    private readonly child: ChildProcess,
    private readonly connection: Connection,
  ) {
    let stderr = "";
    child.stderr?.on("data", (chunk) => {
      stderr = (stderr + chunk).slice(-STDERR_CHARACTERS_KEPT);
    });
    this.exited = new Promise((resolve) => {
      child.on("error", (error) => resolve(`The kernel could not start: ${error.message}`));
      child.on("close", (code, signal) => resolve(`The kernel exited with ${signal ?? `code ${code}`}.\n${stderr}`));
    });

    this.shell.connect(`tcp://${connection.ip}:${connection.shell_port}`);
    this.control.connect(`tcp://${connection.ip}:${connection.control_port}`);
    this.iopub.connect(`tcp://${connection.ip}:${connection.iopub_port}`);
    this.iopub.subscribe();
    for (const socket of [this.shell, this.iopub]) void this.listen(socket);
  }

  execute(code: string, timeoutSeconds: number): Promise<Exchange> {
    return this.request("execute_request", { code, silent: false, allow_stdin: false }, timeoutSeconds);
  }

  /** What Shift+Tab asks for, with the cursor after this many characters. */
  inspect(code: string, cursor: number, timeoutSeconds: number): Promise<Exchange> {
    return this.request("inspect_request", { code, cursor_pos: cursor, detail_level: 0 }, timeoutSeconds);
  }

  /** What JupyterLab's stop button does. */
  interrupt(mode = interruptModeOn(process.platform)): void {
    if (mode === "signal") this.child.kill("SIGINT");
    else void this.control.send(encodeRequest(this.connection.key, randomUUID(), "interrupt_request", {}));
  }

  /** Asks the kernel to shut down, so that it can clean up, and kills it if it does not. */
  async stop(): Promise<void> {
    const killer = setTimeout(() => this.child.kill("SIGKILL"), SHUTDOWN_TIMEOUT_SECONDS * 1000);
    await this.control.send(encodeRequest(this.connection.key, randomUUID(), "shutdown_request", { restart: false }));
    await this.exited;
    clearTimeout(killer);
    this.shell.close();
    this.control.close();
    this.iopub.close();
  }

  /** A request that arrives while the kernel binds can go unnoticed, and early broadcasts are lost. So keep asking. */
  private async handshake(): Promise<void> {
    const id = randomUUID();
    const retries = setInterval(() => void this.send("kernel_info_request", {}, id), HANDSHAKE_RETRY_MS);
    try {
      await this.request("kernel_info_request", {}, START_TIMEOUT_SECONDS, id);
    } finally {
      clearInterval(retries);
    }
  }

  private async listen(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = decodeMessage(frames);
      this.listeners.get(message.parentId)?.(message);
    }
  }

  private send(type: string, content: object, id: string = randomUUID()): Promise<void> {
    return this.shell.send(encodeRequest(this.connection.key, id, type, content));
  }

  private request(type: string, content: object, timeoutSeconds: number, id = randomUUID()): Promise<Exchange> {
    let timer: NodeJS.Timeout;
    return new Promise<Exchange>((resolve, reject) => {
      const published: Message[] = [];
      let reply: Exchange["reply"] | undefined;
      let idle = false;
      // The reply and the output travel on different sockets. Only the idle status says that no output is left.
      this.listeners.set(id, (message) => {
        if (message.type.endsWith("_reply")) reply = message.content;
        else if (message.type === "status") idle ||= message.content.execution_state === "idle";
        else published.push(message);
        if (reply && idle) resolve({ reply, published });
      });
      const fail = (reason: string): void => reject(new WorkbookError(reason.trim()));
      timer = setTimeout(
        () => fail(`The kernel was still busy after ${timeoutSeconds} s, so it was stopped.`),
        timeoutSeconds * 1000,
      );
      void this.exited.then(fail);
      this.send(type, content, id).catch(reject);
    }).finally(() => {
      clearTimeout(timer);
      this.listeners.delete(id);
    });
  }
}
