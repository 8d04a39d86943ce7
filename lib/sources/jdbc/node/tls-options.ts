import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import type { JdbcTls } from "../../../plan/jdbc.js";
import { messageOf } from "../../../values/errors.js";
import { refuse } from "../refuse.js";
import { verifiesServer } from "../tls.js";

// Turns a connection's TLS settings into the options of a Node socket, loading the certificates and keys they name.

function load<T>(parameter: string, path: string, decode: (bytes: Buffer) => T): T {
  try {
    return decode(readFileSync(path));
  } catch (error) {
    return refuse(`The ${parameter} file ${path} cannot be used: ${messageOf(error)}.`);
  }
}

// Java's tools write certificates and keys in binary (DER), and Node takes them only as text (PEM).
const isPem = (bytes: Buffer): boolean => bytes.includes("-----BEGIN");
const certificatesIn = (bytes: Buffer): string => String(isPem(bytes) ? bytes : new X509Certificate(bytes));

function clientIdentity({ certificateFile, keyFile, keyPassword: passphrase }: JdbcTls): ConnectionOptions {
  if (!keyFile) return {};
  if (/\.(p12|pfx)$/i.test(keyFile)) return { pfx: load("sslkey", keyFile, (bytes) => bytes), passphrase };
  if (!certificateFile) return {};
  const key = load("sslkey", keyFile, (bytes) =>
    createPrivateKey({ key: bytes, format: isPem(bytes) ? "pem" : "der", type: "pkcs8", passphrase }),
  );
  return { cert: load("sslcert", certificateFile, certificatesIn), key: key.export({ format: "pem", type: "pkcs8" }) };
}

export function tlsOptions(tls: JdbcTls): ConnectionOptions {
  const { mode, rootCertificateFile } = tls;
  const identity = clientIdentity(tls);
  // An empty list of authorities spares loading Node's own, which would not be asked.
  if (!verifiesServer(mode)) return { ...identity, rejectUnauthorized: false, ca: [] };
  // A public authority signs for anyone, so under it the host's name is checked even by verify-ca.
  if (!rootCertificateFile) return { ...identity, rejectUnauthorized: true };
  return {
    ...identity,
    rejectUnauthorized: true,
    ca: load("sslrootcert", rootCertificateFile, certificatesIn),
    ...(mode === "verify-ca" && { checkServerIdentity: () => undefined }),
  };
}
