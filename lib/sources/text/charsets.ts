import { bytesOf } from "../../columns/vector.js";
import { warnAboutFile } from "../../operators/task-scope.js";

// The engine's text is UTF-8. This file converts it from and to the other encodings.

/**
 * The character sets that Java always has. iconv-lite handles these, because `TextDecoder` follows the web in reading
 * ISO-8859-1 as windows-1252.
 */
export const JAVA_CHARSETS = [
  "utf-8",
  "iso-8859-1",
  "us-ascii",
  "utf-16",
  "utf-16be",
  "utf-16le",
  "utf-32",
  "utf-32be",
  "utf-32le",
];

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

async function decoderFor(encoding: string): Promise<Decoder> {
  if (JAVA_CHARSETS.includes(encoding)) {
    const { default: iconv } = await import("iconv-lite");
    // Java takes UTF-16 and UTF-32 to be big-endian unless a byte-order mark says otherwise.
    return iconv.getDecoder(encoding, { defaultEncoding: encoding === "utf-32" ? "utf32be" : "utf16be" });
  }
  const decoder = new TextDecoder(encoding);
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

const isHighSurrogate = (code: number): boolean => code >= 0xd800 && code <= 0xdbff;

export async function* asUtf8(
  pieces: AsyncIterable<Buffer> | Iterable<Buffer>,
  encoding: string,
): AsyncIterable<Buffer> {
  const decoder = await decoderFor(encoding);
  // A piece can end between the two halves of a character such as an emoji. The first half then waits for the second.
  let firstHalf = "";
  for await (const piece of pieces) {
    const text = firstHalf + decoder.write(piece);
    const wholeLength = text.length - Number(isHighSurrogate(text.charCodeAt(text.length - 1)));
    firstHalf = text.slice(wholeLength);
    yield Buffer.from(text.slice(0, wholeLength));
  }
  yield Buffer.from(firstHalf + (decoder.end() ?? ""));
}

/** The characters that each one-byte encoding has no byte for. */
const MISSING_CHARACTERS: Readonly<Record<string, RegExp>> = {
  "us-ascii": /[\u0080-\u{10ffff}]/gu,
  "iso-8859-1": /[\u0100-\u{10ffff}]/gu,
};

/** Like Spark, we write a question mark for a character that the encoding lacks. Unlike Spark, we say so. */
function withoutMissingCharacters(text: string, encoding: string): string {
  if (!(encoding in MISSING_CHARACTERS)) return text;
  return text.replace(MISSING_CHARACTERS[encoding], (character) => {
    warnAboutFile({
      path: `Writing ${encoding.toUpperCase()}`,
      kind: "missing character",
      problem: `characters such as ${character} are written as "?". To keep them, leave out the option encoding.`,
    });
    return "?";
  });
}

/** Encodes the next piece of a file's text, which is given in UTF-8. */
export type Encode = (text: Uint8Array, startsFile: boolean) => Uint8Array;

export async function encoderOf(encoding: string): Promise<Encode> {
  if (encoding === "utf-8") return (text) => text;
  const { default: iconv } = await import("iconv-lite");
  // Java writes UTF-16 and UTF-32 big-endian, and gives only UTF-16 a byte-order mark.
  const ordered = encoding === "utf-16" || encoding === "utf-32" ? `${encoding}be` : encoding;
  return (text, startsFile) =>
    iconv.encode(withoutMissingCharacters(bytesOf(text).toString(), encoding), ordered, {
      addBOM: encoding === "utf-16" && startsFile && text.length > 0,
    });
}
