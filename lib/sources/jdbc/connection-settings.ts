import { host as platformHost } from "#platform";
import type { JdbcConnection } from "../../plan/jdbc.js";
import type { Options } from "../../plan/query.js";
import { MAX_INT } from "../../values/long.js";
import { OptionReader } from "../options.js";
import { refuseUnsupportedParameters, TIMEOUT_SETTINGS } from "./driver-parameters.js";
import { refuse } from "./refuse.js";
import { tlsSettings } from "./tls.js";

const DEFAULT_CONNECT_SECONDS = 30;
const MAX_PORT = 65_535;

const SERVER_TYPES = {
  any: undefined,
  primary: "primary",
  master: "primary",
  secondary: "secondary",
  slave: "secondary",
  // With one host there is nothing to prefer.
  preferPrimary: undefined,
  preferSecondary: undefined,
  preferSlave: undefined,
} as const;

export function wholeNumberFrom(least: number, reader: OptionReader, name: string, fallback: number): number {
  const value = reader.wholeNumber(name, fallback);
  return value >= least ? value : reader.invalid(name, String(value), `${least} or more`);
}

/** The settings in a command line such as `-c search_path=a,b --work-mem=8MB`. A backslash escapes a space. */
function settingsIn(commandLine: string): Record<string, string> {
  const words = (commandLine.match(/(?:\\.|\S)+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, "$1"));
  const settings: Record<string, string> = {};
  for (const [index, word] of words.entries()) {
    const assignment = words[index - 1] === "-c" ? `-c${word}` : word;
    const match = /^-[c-]([^=]+)=(.*)$/s.exec(assignment);
    if (match) settings[match[1].replaceAll("-", "_").toLowerCase()] = match[2];
  }
  return settings;
}

function millisecondsOf(reader: OptionReader, name: string, fallbackSeconds = 0): number {
  return Math.min(1000 * wholeNumberFrom(0, reader, name, fallbackSeconds), MAX_INT);
}

/** The server enforces `queryTimeout`. The embedded database has no timers, so a second later the client does too. */
function replyMillisecondsOf(reader: OptionReader): number {
  const queryMilliseconds = millisecondsOf(reader, "queryTimeout");
  const socketMilliseconds = millisecondsOf(reader, "socketTimeout");
  if (queryMilliseconds === 0) return socketMilliseconds;
  return Math.min(queryMilliseconds + 1000, socketMilliseconds || MAX_INT);
}

/** As in pgJDBC, a parameter of its own wins over the same setting in `options`. */
function serverSettings(reader: OptionReader): Record<string, string> {
  const settings = settingsIn(reader.text("options") ?? "");
  for (const name of TIMEOUT_SETTINGS) {
    const value = reader.text(name);
    if (value !== undefined) settings[name] = value;
  }
  const searchPath = reader.text("currentSchema");
  if (searchPath !== undefined) settings.search_path = searchPath;
  const queryMilliseconds = millisecondsOf(reader, "queryTimeout");
  if (queryMilliseconds > 0) settings.statement_timeout = String(queryMilliseconds);
  return settings;
}

/** `parameters` are the URL's and the options together. Whatever they leave out has pgJDBC's default. */
export function connectionSettings(parameters: Options): JdbcConnection {
  refuseUnsupportedParameters(parameters);
  // A zero byte ends a string in PostgreSQL's protocol, and what followed it would be read as another parameter.
  if (Object.values(parameters).some((value) => value.includes("\0")))
    refuse("A JDBC option, or the url, has a zero byte in it.");
  const reader = new OptionReader("JDBC", parameters);
  const host = reader.text("PGHOST") || "localhost";
  if (host.includes(",")) refuse("The JDBC parameter PGHOST names several hosts, and only one can be used here.");
  const port = reader.wholeNumber("PGPORT", 5432);
  if (port < 1 || port > MAX_PORT) refuse(`The port in the JDBC url must be from 1 to ${MAX_PORT}.`);
  const user = reader.text("user") || platformHost.userName();
  const database = reader.text("PGDBNAME") || user;
  const settings = serverSettings(reader);
  const readOnlyMode = reader.choice("readOnlyMode", ["transaction", "always", "ignore"]);
  const serverType = reader.choice("targetServerType", Object.keys(SERVER_TYPES) as (keyof typeof SERVER_TYPES)[]);
  return {
    place: `${host.includes(":") ? `[${host}]` : host}:${port}/${database}`,
    host,
    port,
    database,
    user,
    password: reader.text("password"),
    tls: tlsSettings(reader),
    applicationName: reader.text("ApplicationName") || reader.text("application_name") || "Shufflebook",
    serverOptions: reader.text("options") ?? "",
    settings,
    isReadOnly:
      (reader.flag("readOnly") && readOnlyMode !== "ignore") ||
      /^(on|true|yes|1)$/i.test(settings.default_transaction_read_only ?? ""),
    serverType: SERVER_TYPES[serverType],
    connectMilliseconds:
      millisecondsOf(reader, "loginTimeout") || millisecondsOf(reader, "connectTimeout", DEFAULT_CONNECT_SECONDS),
    replyMilliseconds: replyMillisecondsOf(reader),
  };
}
