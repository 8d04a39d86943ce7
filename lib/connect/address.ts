import { SparkError } from "../values/errors.js";
import { host as platformHost } from "#platform";

const DEFAULT_PORT = 15002;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const EXAMPLE = "sc://host:15002/;use_ssl=true;token=...";

/** The messages never quote the string, since any part of a mistyped one may be a token. */
function refuse(problem: string): never {
  throw new SparkError("INVALID_CONNECT_URL", `The connection string ${problem}. It should look like ${EXAMPLE}`);
}

function decoded(parameter: string, position: number): [string, string] {
  const [, name, value] =
    /^([\w.-]+)=(.*)$/s.exec(parameter) ?? refuse(`has no name=value as its parameter ${position + 1}`);
  try {
    return [name.toLowerCase(), decodeURIComponent(value)];
  } catch {
    return refuse(`has a % that starts no escape, in its parameter ${position + 1}`);
  }
}

/** Where a Spark Connect server is, and how to speak to it. Printing one shows no secret. */
export class Address {
  /** The host and the port, such as `host:15002`. */
  readonly place: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly userId?: string;
  readonly userAgent?: string;
  readonly sessionId?: string;
  readonly mostMessageBytes: number;
  readonly #headers: ReadonlyMap<string, string>;

  constructor(text: string) {
    const [, host, port = DEFAULT_PORT, rest = ""] =
      /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(;.*)?)?$/is.exec(text.trim()) ??
      refuse(
        /^\s*sc:\/\//i.test(text)
          ? "needs a host, perhaps a port, and then /; before any parameters"
          : "must start with sc://",
      );
    if (!(Number(port) >= 1 && Number(port) <= 65535)) refuse("has a port that is not from 1 to 65535");
    const parameters = new Map(rest.split(";").filter(Boolean).map(decoded));
    const take = (name: string): string | undefined => {
      const value = parameters.get(name);
      parameters.delete(name);
      return value;
    };
    const ssl = take("use_ssl") ?? "false";
    const token = take("token") ?? platformHost.variable("SPARK_CONNECT_AUTHENTICATE_TOKEN");
    if (!/^(true|false)$/i.test(ssl)) refuse("has a use_ssl that is neither true nor false");

    this.place = `${host}:${port}`;
    this.isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
    // A token never crosses a network in the clear.
    this.usesTls = ssl.toLowerCase() === "true" || (!!token && !this.isLoopback);
    this.userId = take("user_id");
    this.userAgent = take("user_agent");
    this.sessionId = take("session_id");
    if (this.sessionId !== undefined && !UUID.test(this.sessionId)) refuse("has a session_id that is not a UUID");
    this.mostMessageBytes = Number(take("grpc_max_message_size") ?? 128 * 2 ** 20);
    if (!(this.mostMessageBytes > 0)) refuse("has a grpc_max_message_size that is not a number of bytes");
    if (token) parameters.set("authorization", `Bearer ${token}`);
    if ([...parameters.values()].some((value) => /[^ -~]/.test(value)))
      refuse("has a token or a header that is not plain ASCII");
    this.#headers = parameters;
  }

  /** The token, and every parameter that means nothing to the client, as in PySpark. */
  headers(): [name: string, value: string][] {
    return [...this.#headers];
  }

  /** Hides the token in a text, since a server or a proxy may quote a request's headers in its refusal. */
  withoutToken(text: string): string {
    const token = this.#headers.get("authorization")?.replace(/^Bearer /, "");
    return token ? text.replaceAll(token, "*****").replaceAll(encodeURIComponent(token), "*****") : text;
  }
}
