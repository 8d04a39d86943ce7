import { randomUUID } from "node:crypto";
import { Readable, type Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import {
  Client,
  connectivityState,
  credentials,
  Metadata,
  type requestCallback,
  type ServiceError,
} from "@grpc/grpc-js";
import protobuf from "protobufjs";
import type { Address } from "./address.js";
import { sparkErrorOf, statusOf } from "./errors.js";
import { CallFailure } from "./failure.js";
import type { ExecuteResponse, Message, Replies } from "./messages.js";
import { withoutNestingLimit } from "./nesting.js";
import { Backoff } from "./retries.js";

const SERVICE = "spark.connect.SparkConnectService";
const MILLISECONDS_TO_CONNECT = 5000;
const MILLISECONDS_TO_TIDY = 3000;
const MILLISECONDS_TO_FETCH_AN_ERROR = 10_000;

/** The server ends every stream after two minutes, to be taken up again. A stream that outlasts this is dead. */
const MILLISECONDS_OF_A_STREAM = 180_000;

export const PROTOCOL = protobuf
  .loadSync(fileURLToPath(new URL("../../lib/connect/protocol.proto", import.meta.url)))
  .resolveAll() as protobuf.Root;

type Method = keyof Replies | "ExecutePlan" | "ReattachExecute";

const isServiceError = (error: unknown): error is ServiceError => error instanceof Error && "metadata" in error;
const methodNamed = (name: Method): protobuf.Method => PROTOCOL.lookupService(SERVICE).methods[name];

/**
 * gRPC is given bytes and gives bytes, since it would report an error in encoding or decoding as a fault of the
 * server's.
 */
const asBytes = (bytes: Buffer): Buffer => bytes;
const route = (method: Method) => [`/${SERVICE}/${method}`, asBytes, asBytes] as const;

/**
 * The connection to one server, and this client's session on it. `attempt`, `stream` and `upload` try once, and throw a
 * CallFailure. `call` and `retrying` try again when that may help, and throw a SparkError.
 */
export class Channel {
  readonly #client: Client;
  readonly #headers = new Metadata();
  private readonly sessionId: string;
  /**
   * Sent back with each request, so that a server which has restarted says so and does not quietly start a new session.
   */
  private serverSessionId?: string;
  /** Whether anything has ever spoken gRPC at the address, if only to refuse a call. */
  wasReached = false;

  constructor(readonly address: Address) {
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

  /** Makes a call, with retries. Use it only for a call that does no harm if the server gets it twice. */
  call<Name extends keyof Replies>(method: Name, request: Message, signal: AbortSignal): Promise<Replies[Name]> {
    return this.retrying(() => this.attempt(method, request, signal), signal, request);
  }

  async retrying<T>(attempt: () => Promise<T>, signal: AbortSignal, request: Message = {}): Promise<T> {
    const backoff = new Backoff(this, signal);
    try {
      for (;;) {
        try {
          return await attempt();
        } catch (error) {
          await backoff.waitAfter(error);
        }
      }
    } catch (error) {
      throw await this.explained(error, request, signal);
    }
  }

  /**
   * Makes a call that frees something on the server. It gives up soon and never fails, since the server frees all in
   * the end.
   */
  async tidy(method: keyof Replies, request: Message): Promise<void> {
    const signal = AbortSignal.timeout(MILLISECONDS_TO_TIDY);
    // If there is no connection to be had, retries would only keep Stop waiting.
    const isDown = this.state === connectivityState.TRANSIENT_FAILURE;
    const reply = isDown ? this.attempt(method, request, signal) : this.call(method, request, signal);
    await reply.catch(() => undefined);
  }

  /** Turns a CallFailure into a SparkError, with the whole message and the causes if the server has kept them. */
  async explained(error: unknown, request: Message, signal: AbortSignal): Promise<unknown> {
    if (!(error instanceof CallFailure)) return error;
    const { errorId } = error.status;
    const details = errorId
      ? await this.attempt("FetchErrorDetails", { errorId }, signal, MILLISECONDS_TO_FETCH_AN_ERROR).catch(
          () => undefined,
        )
      : undefined;
    return sparkErrorOf(error.status, { address: this.address, request, hadSession: this.hasSession, details });
  }

  async attempt<Name extends keyof Replies>(
    method: Name,
    request: Message,
    signal: AbortSignal,
    milliseconds = Infinity,
  ): Promise<Replies[Name]> {
    const bytes = this.encode(method, request);
    const options = { deadline: Date.now() + milliseconds };
    return this.replyTo(method, signal, (onEnd) =>
      this.#client.makeUnaryRequest(...route(method), bytes, this.#headers, options, onEnd),
    );
  }

  /** Sends many requests in one call, no faster than the server takes them. */
  upload(requests: Iterable<Message>, signal: AbortSignal): Promise<Replies["AddArtifacts"]> {
    return this.replyTo("AddArtifacts", signal, (onEnd) => {
      const call = this.#client.makeClientStreamRequest(...route("AddArtifacts"), this.#headers, onEnd);
      Readable.from(requests)
        .map((request: Message) => this.encode("AddArtifacts", request))
        .pipe(call as Writable);
      return call;
    });
  }

  async *stream(
    method: "ExecutePlan" | "ReattachExecute",
    request: Message,
    signal: AbortSignal,
  ): AsyncIterable<ExecuteResponse> {
    signal.throwIfAborted();
    const bytes = this.encode(method, request);
    const options = { deadline: Date.now() + MILLISECONDS_OF_A_STREAM };
    const call = this.#client.makeServerStreamRequest(...route(method), bytes, this.#headers, options);
    const stopWatching = this.watch(call, signal);
    try {
      for await (const reply of call) yield this.decode<ExecuteResponse>(method, reply);
    } catch (error) {
      throw stopWatching() ?? (isServiceError(error) ? this.failureOf(error) : error);
    } finally {
      stopWatching();
      // Cancelling a call that has been left is reported to it as an error.
      call.on("error", () => undefined).cancel();
    }
  }

  close(): void {
    this.#client.close();
  }

  private get state(): connectivityState {
    return this.#client.getChannel().getConnectivityState(false);
  }

  private failureOf(error: ServiceError): CallFailure {
    this.wasReached ||= this.state === connectivityState.READY;
    return new CallFailure(statusOf(error, this.address));
  }

  /** Starts a call that has a single reply, and waits for that reply. */
  private async replyTo<Name extends keyof Replies>(
    method: Name,
    signal: AbortSignal,
    start: (onEnd: requestCallback<Buffer>) => { cancel(): void },
  ): Promise<Replies[Name]> {
    signal.throwIfAborted();
    const bytes = await new Promise<Buffer>((resolve, reject) => {
      const call = start((error, reply) => {
        const reason = stopWatching();
        if (error) reject(reason ?? this.failureOf(error));
        else resolve(reply as Buffer);
      });
      const stopWatching = this.watch(call, signal);
    });
    return this.decode(method, bytes);
  }

  /**
   * Cancels a call when the signal fires, or when a host that neither answers nor refuses leaves it waiting. Gives a
   * function that stops the watch and returns the reason for cancelling, if there was one.
   */
  private watch(call: { cancel(): void }, signal: AbortSignal): () => unknown {
    let reason: unknown;
    const cancel = (why: unknown): void => {
      reason ??= why;
      call.cancel();
    };
    const onAbort = (): void => cancel(signal.reason);
    signal.addEventListener("abort", onAbort);
    const timer = setTimeout(() => {
      if (this.state !== connectivityState.CONNECTING) return;
      cancel(new CallFailure({ code: "DEADLINE_EXCEEDED", text: `no answer in ${MILLISECONDS_TO_CONNECT / 1000} s` }));
    }, MILLISECONDS_TO_CONNECT);
    return () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
      return reason;
    };
  }

  private encode(method: Method, request: Message): Buffer {
    const type = methodNamed(method).resolvedRequestType as protobuf.Type;
    const { userId = "shufflebook", userAgent = "shufflebook" } = this.address;
    const session = {
      sessionId: this.sessionId,
      userContext: { userId },
      clientType: userAgent,
      clientObservedServerSideSessionId: this.serverSessionId,
    };
    return withoutNestingLimit(() => Buffer.from(type.encode(type.fromObject({ ...session, ...request })).finish()));
  }

  private decode<Reply>(method: Method, bytes: Buffer): Reply {
    const type = methodNamed(method).resolvedResponseType as protobuf.Type;
    const reply = withoutNestingLimit(() => type.toObject(type.decode(bytes), { longs: String, oneofs: true }));
    this.wasReached = true;
    this.serverSessionId ??= reply.serverSideSessionId;
    if (reply.serverSideSessionId && reply.serverSideSessionId !== this.serverSessionId) {
      const text = "The answer came from another session than the earlier ones.";
      throw new CallFailure({ code: "INTERNAL", text, condition: "INVALID_HANDLE.SESSION_CHANGED" });
    }
    return reply as Reply;
  }
}
