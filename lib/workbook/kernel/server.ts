// The kernel's side of Jupyter's protocol. tslab's server does all of it but the running of cells.
import { setTimeout as sleep } from "node:timers/promises";
import type { CellOutput } from "./cell-run.js";
import { CellRunner } from "./cell-runner.js";
import { CellCompiler } from "./compiler.js";
import { ControlSocket } from "./control-socket.js";
import { improveCursorHelp } from "./cursor.js";
import { jupyter, type Handler, type Request, type Socket, type ZeroMqSocket } from "./tslab.js";
import { decodeMessage } from "./wire.js";

/**
 * "Run All" sends every cell at once. After a failure, this is how long those still on their way get to arrive and be
 * aborted.
 */
const MILLISECONDS_TO_ARRIVE = 100;

class NotebookServer extends jupyter.ZmqServer {
  private cellsRun = 0;
  private requestsReceived = 0;
  /** The requests up to this one were waiting when a cell failed, and do not run. */
  private lastAborted = 0;
  private controlSocket?: ControlSocket;
  /** Settles when the last request so far has been answered. Cells run one at a time, in the order they came. */
  private queue: Promise<void> = Promise.resolve();

  constructor(
    handler: Handler,
    connectionFile: string,
    private readonly runner: CellRunner,
  ) {
    super(handler, connectionFile);
  }

  /**
   * tslab does not await its sends, so a burst of output is lost and the cell hangs. Queue at once and without limit.
   */
  override bindSocket(socket: ZeroMqSocket, port: number): Promise<void> {
    if (socket === this.control) return this.bindControlSocket(port);
    socket.sendTimeout = 0;
    socket.sendHighWaterMark = 0;
    return super.bindSocket(socket, port);
  }

  override handleExecute(socket: Socket, request: Request): Promise<void> {
    this.requestsReceived++;
    const turn = this.requestsReceived;
    this.queue = this.queue.then(async () => {
      const reply = turn <= this.lastAborted ? { status: "abort" } : await this.execute(request);
      this.send(socket, request, "execute_reply", reply);
    });
    return this.queue;
  }

  /** A live worker thread or timer would keep the process alive after a shutdown. The delay lets the reply leave. */
  override close(): void {
    super.close();
    this.controlSocket?.close();
    setTimeout(() => process.exit(0), 100);
  }

  /** tslab's own control socket stays unbound, since it is not heard while a cell is busy. */
  private async bindControlSocket(port: number): Promise<void> {
    const { transport, ip, key } = this.connInfo;
    const socket = await ControlSocket.bind(`${transport}://${ip}:${port}`, key, (frames) => {
      if (decodeMessage(frames).type === "interrupt_request") this.runner.noticePress();
      else void this.handleShellMessage(socket, ...frames);
    });
    this.controlSocket = socket;
  }

  private async execute(request: Request): Promise<object> {
    const { code, stop_on_error: stopsOnError = true } = request.content;
    this.cellsRun++;
    const number = this.cellsRun;
    const output = this.outputOf(request);
    const failure = await this.runner.run(String(code), number, output);
    if (!failure) return { status: "ok", execution_count: number, user_expressions: {} };
    output.writeError(failure);
    if (stopsOnError) {
      await sleep(MILLISECONDS_TO_ARRIVE);
      this.lastAborted = this.requestsReceived;
    }
    return { status: "error", execution_count: number, ...failure };
  }

  private outputOf(request: Request): CellOutput {
    const publish = (type: string, content: object): void => this.send(this.iopub, request, type, content);
    return {
      writeDisplayData: (content, isUpdate) => publish(isUpdate ? "update_display_data" : "display_data", content),
      writeStream: (name, text) => publish("stream", { name, text }),
      writeError: (report) => publish("error", report),
    };
  }

  private send(socket: Socket, request: Request, type: string, content: object): void {
    if (socket.closed) return;
    const message = request.createReply();
    message.header.msg_type = type;
    message.content = content;
    message.signAndSend(this.connInfo.key, socket);
  }
}

/** Turns this process into a kernel, whose cells name files from the working directory. */
export async function serve(connectionFile: string): Promise<void> {
  const compiler = new CellCompiler(process.cwd());
  const runner = new CellRunner(compiler);
  const handler = new jupyter.JupyterHandlerImpl(compiler.executor, false);
  improveCursorHelp(handler);
  await runner.install();
  await new NotebookServer(handler, connectionFile, runner).init();
}
