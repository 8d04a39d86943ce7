import { fileSystem, host, join, resolve } from "#platform";
import type { JdbcTls, SslMode } from "../../plan/jdbc.js";
import type { OptionReader } from "../options.js";

// The TLS parameters, with the meanings that pgJDBC gives them.

/** For each mode, whether its first attempt to connect is encrypted, and whether its second is. */
export const ENCRYPTED_ATTEMPTS: Readonly<Record<SslMode, readonly boolean[]>> = {
  disable: [false],
  allow: [false, true],
  prefer: [true, false],
  require: [true],
  "verify-ca": [true],
  "verify-full": [true],
};

const FACTORIES = [
  "org.postgresql.ssl.LibPQFactory",
  "org.postgresql.ssl.DefaultJavaSSLFactory",
  "org.postgresql.ssl.NonValidatingFactory",
] as const;

export const verifiesServer = (mode: SslMode): boolean => mode.startsWith("verify");

function modeOf(reader: OptionReader): SslMode {
  const sslmode = reader.text("sslmode");
  const ssl = reader.text("ssl") ?? "false";
  // "no-verify", "1" and "0" are the spellings of Node's PostgreSQL client.
  if ((sslmode ?? ssl) === "no-verify") return "require";
  if (sslmode !== undefined) return reader.choice("sslmode", Object.keys(ENCRYPTED_ATTEMPTS) as SslMode[]);
  if (/^(true|1|)$/i.test(ssl)) return "verify-full";
  return /^(false|0)$/i.test(ssl) ? "prefer" : reader.invalid("ssl", ssl, "true or false");
}

/** The file that a parameter names, or else the one in PostgreSQL's own folder, if it is there. */
function fileOf(reader: OptionReader, parameter: string, defaultName: string): string | undefined {
  const given = reader.text(parameter);
  if (given !== undefined) return given === "" ? undefined : resolve(given);
  const appData = host.variable("APPDATA");
  const folder = appData ? join(appData, "postgresql") : join(host.homeFolder(), ".postgresql");
  const path = join(folder, defaultName);
  return fileSystem.exists(path) ? path : undefined;
}

export function tlsSettings(reader: OptionReader): JdbcTls {
  const factory = reader.choice("sslfactory", FACTORIES);
  const askedMode = modeOf(reader);
  const mode = factory.endsWith("NonValidatingFactory") && verifiesServer(askedMode) ? "require" : askedMode;
  const isDirect = reader.choice("sslNegotiation", ["postgres", "direct"]) === "direct";
  if (!factory.endsWith("LibPQFactory")) return { mode, isDirect };
  return {
    mode,
    isDirect,
    rootCertificateFile: verifiesServer(mode) ? fileOf(reader, "sslrootcert", "root.crt") : undefined,
    certificateFile: fileOf(reader, "sslcert", "postgresql.crt"),
    keyFile: fileOf(reader, "sslkey", "postgresql.pk8"),
    keyPassword: reader.text("sslpassword"),
  };
}
