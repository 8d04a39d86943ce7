import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { circularDeepEqual } from "fast-equals";
import { inspect } from "node-inspect-extracted";
import type { Cryptography, Inspection, Serialization } from "../contract.js";
import { deserialize } from "./serialization/read.js";
import { serialize } from "./serialization/write.js";

const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice("[object ".length, -1);

/** The high bit of each of four bytes. */
const HIGH_BITS = 0x80808080;

function isAscii(bytes: Uint8Array): boolean {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let bits = 0;
  let index = 0;
  for (; index + 8 <= bytes.length; index += 8) bits |= words.getInt32(index, true) | words.getInt32(index + 4, true);
  for (; index < bytes.length; index++) bits |= bytes[index];
  return (bits & HIGH_BITS) === 0;
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

function isUtf8(bytes: Uint8Array): boolean {
  if (isAscii(bytes)) return true;
  try {
    // A decoder refuses the kernels' shared memory, so it gets a copy.
    strictUtf8.decode(new Uint8Array(bytes));
    return true;
  } catch {
    return false;
  }
}

export const inspection: Inspection = {
  inspect,
  isDeepStrictEqual: circularDeepEqual,
  isDate: (value) => value instanceof Date,
  isAsyncFunction: (value) => /^Async(Generator)?Function$/.test(kindOf(value)),
  isGeneratorFunction: (value): value is GeneratorFunction => /^(Async)?GeneratorFunction$/.test(kindOf(value)),
  isAscii,
  isUtf8,
};

export const serialization: Serialization = { serialize, deserialize };

const HASHES = { md5, sha1, sha224, sha256, sha384, sha512 };

const randomBytes = (count: number): Buffer => Buffer.from(crypto.getRandomValues(new Uint8Array(count)));

function digest(parts: Iterable<string | Uint8Array>): string {
  const hash = sha256.create();
  for (const part of parts) hash.update(typeof part === "string" ? Buffer.from(part) : part);
  return Buffer.from(hash.digest()).toString("base64");
}

export const cryptography: Cryptography = {
  randomUUID: () => crypto.randomUUID(),
  randomBytes,
  randomInt: (limit) => Math.floor(Math.random() * limit),
  digest,
  hexDigest: (algorithm, bytes) => bytesToHex(HASHES[algorithm](bytes)),
};
