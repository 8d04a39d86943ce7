import { isAscii, isUtf8 } from "node:buffer";
import { createHash, hash, randomBytes, randomInt, randomUUID } from "node:crypto";
import { inspect, isDeepStrictEqual, types } from "node:util";
import { deserialize, serialize } from "node:v8";
import type { Cryptography, Inspection, Serialization } from "../contract.js";

const { isAsyncFunction, isDate, isGeneratorFunction } = types;

export const inspection: Inspection = {
  inspect,
  isDeepStrictEqual,
  isDate,
  isAsyncFunction,
  isGeneratorFunction,
  isAscii,
  isUtf8,
};

export const serialization: Serialization = { serialize, deserialize };

function digest(parts: Iterable<string | Uint8Array>): string {
  const hasher = createHash("sha256");
  for (const part of parts) hasher.update(part);
  return hasher.digest("base64");
}

const hexDigest: Cryptography["hexDigest"] = (algorithm, bytes) => hash(algorithm, bytes);

export const cryptography: Cryptography = { randomUUID, randomBytes, randomInt, digest, hexDigest };
