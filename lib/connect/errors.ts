import { relative } from "node:path";
import { status, type ServiceError } from "@grpc/grpc-js";
import protobuf from "protobufjs";
import { pathSuggestion } from "../sources/missing-path.js";
import { SparkError } from "../values/errors.js";
import type { Address } from "./address.js";
import { isBrokenConnection, isSessionExpiry, type CallStatus } from "./failure.js";
import type { Message, RemoteException, Replies } from "./messages.js";
import { nestingOf } from "./nesting.js";

/** gRPC's standard envelope for the details of an error, and the two kinds of detail that Spark's clients read. */
const ENVELOPE = protobuf.parse(`syntax = "proto3";
  message Status { repeated Detail details = 3; }
  message Detail { string type_url = 1; bytes value = 2; }
  message ErrorInfo { map<string, string> metadata = 3; }
  message RetryInfo { Duration retry_delay = 1; }
  message Duration { int64 seconds = 1; int32 nanos = 2; }`).root;

interface Details {
  Status: { details: { typeUrl: string; value: Uint8Array }[] };
  ErrorInfo: { metadata: Partial<Record<string, string>> };
  RetryInfo: { retryDelay: { seconds: number; nanos: number } | null };
}

/** Decodes one detail. Undefined if there are no bytes, or if they come from a proxy and have another shape. */
function decoded<Name extends keyof Details>(name: Name, bytes?: Uint8Array): Details[Name] | undefined {
  const type = ENVELOPE.lookupType(name);
  try {
    return bytes && (type.toObject(type.decode(bytes), { defaults: true, longs: Number }) as Details[Name]);
  } catch {
    return undefined;
  }
}

/** Reads gRPC's error. The status that it gives has none of the call's metadata, and no token. */
export function statusOf(error: ServiceError, address: Address): CallStatus {
  const [envelope] = error.metadata?.get("grpc-status-details-bin") ?? [];
  const details = decoded("Status", envelope as Buffer | undefined)?.details ?? [];
  const detail = <Name extends keyof Details>(name: Name): Details[Name] | undefined =>
    decoded(name, details.find(({ typeUrl }) => typeUrl.endsWith(`google.rpc.${name}`))?.value);
  const { errorClass, errorId } = detail("ErrorInfo")?.metadata ?? {};
  const retry = detail("RetryInfo");
  const { seconds = 0, nanos = 0 } = retry?.retryDelay ?? {};
  const text = address.withoutToken(error.details ?? error.message).trim();
  return {
    code: status[error.code] as CallStatus["code"],
    text,
    condition: errorClass ?? /\[([A-Z][A-Z\d_.]+)\]/.exec(text)?.[1],
    errorId,
    retryDelay: retry && seconds * 1000 + nanos / 1e6,
  };
}

/** What is known of a failed call, beyond its status. */
export interface Circumstances {
  readonly address: Address;
  readonly request: Message;
  /** Whether the server had answered before. */
  readonly hadSession: boolean;
  readonly details?: Replies["FetchErrorDetails"];
}

const UNNAMED = "SPARK_CONNECT_ERROR";
const WRITE_MAY_HAVE_RUN = "A write that was under way may or may not have finished, so look before you repeat it.";

/** No query is refused for its nesting below this, which is Protocol Buffers' own default limit. */
const DEEP_NESTING = 100;

function unreachable(reason: string, { address, hadSession }: Circumstances): SparkError {
  const { place, isLoopback, usesTls } = address;
  const advice = isLoopback && !usesTls ? 'Start one with "npm run spark".' : "Check the host, the port and use_ssl.";
  const warning = hadSession ? ` ${WRITE_MAY_HAVE_RUN}` : "";
  return new SparkError(
    "CONNECTION_FAILED",
    `No Spark Connect server answers at ${place}. ${advice}${warning} (${reason})`,
  );
}

function tooDeep(problem: string): SparkError {
  return new SparkError(
    "FAILED_TO_PARSE_TOO_COMPLEX",
    `${problem} Cut a long chain of steps with df = await df.localCheckpoint(), make many columns in one select(), and use isin() for many ORs.`,
  );
}

/**
 * A server that cannot parse a request, or whose stack overflows, gives no reason. A deep request is then the likely
 * one.
 */
function nestingError({ code, text }: CallStatus, request: Message): SparkError | undefined {
  const depth = code === "UNKNOWN" ? nestingOf(request) : 0;
  if (depth <= DEEP_NESTING) return undefined;
  if (text === "Application error processing RPC")
    return tooDeep(
      `The server could not read this query, which is nested ${depth} levels deep, two for each step or operator. It reads 1024, unless it is started with another spark.connect.grpc.marshallerRecursionLimit.`,
    );
  if (text === "" || text.includes("StackOverflowError"))
    return tooDeep(
      `The server gave up on this query, which is nested ${depth} levels deep. Most likely its stack overflowed.`,
    );
  return undefined;
}

function adviceFor(condition: string, message: string, { isLoopback, sessionId }: Address): string {
  if (isSessionExpiry(condition)) {
    const newId = sessionId ? " If this one was closed, that needs another session_id in the connection string." : "";
    return `\nThe server no longer has this session, with its views and checkpoints. Start another with SparkSession.builder().getOrCreate().${newId} ${WRITE_MAY_HAVE_RUN}`;
  }
  // A server on this machine is sent absolute paths, and names the one that it cannot find.
  const missing = /Path does not exist: file:(.+?)\. SQLSTATE/.exec(message)?.[1];
  return missing && isLoopback ? pathSuggestion(relative(process.cwd(), missing), process.cwd()) : "";
}

/** The exception that the server threw, then its cause, and so on. */
function exceptionChain({ errors = [], rootErrorIdx = -1 }: Replies["FetchErrorDetails"] = {}): RemoteException[] {
  const chain: RemoteException[] = [];
  for (let next = errors[rootErrorIdx]; next && !chain.includes(next); next = errors[next.causeIdx ?? -1])
    chain.push(next);
  return chain;
}

/**
 * An error of Spark's own, with its whole message. Its causes are in the message, and also in a chain of `cause`
 * properties.
 */
function serverError({ text, condition = UNNAMED }: CallStatus, { address, details }: Circumstances): SparkError {
  const textOf = ({ message = "" }: RemoteException): string => address.withoutToken(message).trim();
  const [thrown, ...causes] = exceptionChain(details);
  const message = (thrown && textOf(thrown)) || text || "The server gave no reason. Look in its log.";
  let detail = message.replace(`[${condition}] `, "") + adviceFor(condition, message, address);

  const links = causes.map((cause) => {
    const name = cause.sparkThrowable?.errorClass ?? UNNAMED;
    const className = cause.errorTypeHierarchy?.[0] ?? "Exception";
    // Spark often quotes a cause in the message of the exception around it.
    if (!detail.includes(textOf(cause) || className)) detail += `\nCaused by: ${className}: ${textOf(cause)}`;
    return new SparkError(name, `${className}: ${textOf(cause).replace(`[${name}] `, "")}`);
  });
  const chain = [new SparkError(condition, detail), ...links];
  for (const [index, link] of links.entries()) chain[index].cause = link;
  return chain[0];
}

/** The error that the user gets for a call which will not be tried again. */
export function sparkErrorOf(failed: CallStatus, circumstances: Circumstances): SparkError {
  const { code, text } = failed;
  if (isBrokenConnection(failed)) return unreachable(text, circumstances);
  if (code === "UNAUTHENTICATED" || code === "PERMISSION_DENIED")
    return new SparkError(
      code,
      `${circumstances.address.place} did not let this client in. Check the token in the connection string. (${text})`,
    );
  if (code === "RESOURCE_EXHAUSTED" && /larger than|exceeds maximum/.test(text))
    return new SparkError(
      "MESSAGE_TOO_LARGE",
      `${text}. Put long lists of values in a DataFrame or in files. Or raise the limit: grpc_max_message_size in the connection string, and spark.connect.grpc.maxInboundMessageSize on the server.`,
    );
  return nestingError(failed, circumstances.request) ?? serverError(failed, circumstances);
}
