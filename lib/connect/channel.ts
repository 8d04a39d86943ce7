import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { Client, connectivityState, credentials, Metadata, type ServiceError } from "@grpc/grpc-js";
import protobuf from "protobufjs";
import type { Address } from "./address.js";
import { sparkErrorOf, unreachable } from "./errors.js";
import type { ExecuteResponse, Message, Replies } from "./messages.js";

const SERVICE = "spark.connect.SparkConnectService";
const MILLISECONDS_TO_CONNECT = 5000;

/** The server ends every stream after two minutes, to be taken up again. One that outlasts this has gone dead. */
const MILLISECONDS_OF_A_STREAM = 180_000;

export const PROTOCOL = protobuf
  .loadSync(fileURLToPath(new URL("../../lib/connect/protocol.proto", import.meta.url)))
  .resolveAll() as protobuf.Root;

type Codec<Reply> = [path: string, encode: (request: Message) => Buffer, decode: (bytes: Buffer) => Reply];

/** The line to one server, and this client's session on it. Every failure comes out as a SparkError. */
export class Channel {
  readonly #client: Client;
  readonly #headers = new Metadata();
  private readonly sessionId: string;
  /** Sent back with each request, so that a server which has restarted says so and does not quietly start a new session. */
  private serverSessionId?: string;

  constructor(private readonly address: Address) {
    this.sessionId = address.sessionId ?? randomUUID();
    for (const [name, value] of address.headers()) this.#headers.set(name, value);
    this.#client = new Client(
      `dns:${address.place}`,
      address.usesTls ? credentials.createSsl() : credentials.createInsecure(),
      {
        "grpc.max_receive_message_length": address.mostMessageBytes,
        "grpc.max_send_message_length": address.mostMessageBytes,
        "grpc.enable_http_proxy": Number(!address.isLoopback),
        "grpc.use_local_subchannel_pool": 1,
        "grpc.initial_reconnect_backoff_ms": 100,
        "grpc.max_reconnect_backoff_ms": 1000,
      },
    );
  }

  /** Whether the server has ever answered, and so has a session to release. */
  get hasSession(): boolean {
    return this.serverSessionId !== undefined;
  }

  call<Method extends keyof Replies>(
    method: Method,
    request: Message,
    { milliseconds = Infinity, signal }: { milliseconds?: number; signal?: AbortSignal } = {},
  ): Promise<Replies[Method]> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const options = { deadline: Date.now() + milliseconds };
      const call = this.#client.makeUnaryRequest(
        ...this.codec<Replies[Method]>(method),
        request,
        this.#headers,
        options,
        (error, reply) => {
          const reason = stopWatching();
          if (error) reject(reason ?? sparkErrorOf(error, this.address));
          else resolve(reply as Replies[Method]);
        },
      );
      const stopWatching = this.watch(call, signal);
    });
  }

  async *stream(
    method: "ExecutePlan" | "ReattachExecute",
    request: Message,
    signal: AbortSignal,
  ): AsyncIterable<ExecuteResponse> {
    signal.throwIfAborted();
    const options = { deadline: Date.now() + MILLISECONDS_OF_A_STREAM };
    const call = this.#client.makeServerStreamRequest(
      ...this.codec<ExecuteResponse>(method),
      request,
      this.#headers,
      options,
    );
    const stopWatching = this.watch(call, signal);
    try {
      yield* call;
    } catch (error) {
      throw stopWatching() ?? sparkErrorOf(error as ServiceError, this.address);
    } finally {
      stopWatching();
      // Cancelling a call that has been left is reported to it as an error.
      call.on("error", () => undefined).cancel();
    }
  }

  close(): void {
    this.#client.close();
  }

  /** Cancels a call when the signal fires, or when a host that neither answers nor refuses leaves it waiting. What it returns says why. */
  private watch(call: { cancel(): void }, signal?: AbortSignal): () => unknown {
    let reason: unknown;
    const cancel = (why: unknown): void => {
      reason ??= why;
      call.cancel();
    };
    const onAbort = (): void => cancel(signal?.reason);
    signal?.addEventListener("abort", onAbort);
    const timer = setTimeout(() => {
      if (this.#client.getChannel().getConnectivityState(false) === connectivityState.CONNECTING)
        cancel(unreachable(this.address, `no answer in ${MILLISECONDS_TO_CONNECT / 1000} s`));
    }, MILLISECONDS_TO_CONNECT);
    return () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", onAbort);
      return reason;
    };
  }

  private codec<Reply>(name: string): Codec<Reply> {
    const method = PROTOCOL.lookupService(SERVICE).methods[name];
    const [asked, answered] = [method.resolvedRequestType, method.resolvedResponseType] as protobuf.Type[];
    const { userId = "shufflebook", userAgent = "shufflebook" } = this.address;
    const session = {
      sessionId: this.sessionId,
      userContext: { userId },
      clientType: userAgent,
      clientObservedServerSideSessionId: this.serverSessionId,
    };
    return [
      `/${SERVICE}/${name}`,
      (request) => Buffer.from(asked.encode(asked.fromObject({ ...session, ...request })).finish()),
      (bytes) => {
        const reply = answered.toObject(answered.decode(bytes), { longs: String, oneofs: true });
        this.serverSessionId ??= reply.serverSideSessionId;
        return reply as Reply;
      },
    ];
  }
}
