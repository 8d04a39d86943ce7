// Code in a link's fragment, which a browser never sends to a server: #sql=… or #typescript=…, deflated and in base 64.
// The deflate format ends with a checksum, so a link that was cut short or altered is noticed, and not half opened.
import type { Language } from "../../workbook/playground/examples.js";

export interface SharedCode {
  readonly language: Language;
  readonly code: string;
}

/** A short link can inflate to gigabytes, so reading stops here. */
const MOST_BYTES = 200_000;
const TOO_LONG = `A link can hold up to ${MOST_BYTES / 1000} KB of code, and this code is longer.`;
const DAMAGED = "This link is damaged, so its code cannot be opened. It may have been cut short: ask for it again.";

export async function fragmentOf({ language, code }: SharedCode): Promise<string> {
  const text = new Blob([code]);
  if (text.size > MOST_BYTES) throw new Error(TOO_LONG);
  const deflated = await new Response(text.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(deflated), (byte) => String.fromCharCode(byte)).join(""));
  return `#${language}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

async function inflate(encoded: string): Promise<string> {
  const bytes = Uint8Array.from(atob(encoded.replaceAll("-", "+").replaceAll("_", "/")), (each) => each.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MOST_BYTES) throw new Error(TOO_LONG);
    chunks.push(next.value);
  }
  return new Blob(chunks).text();
}

/** Gives nothing for a fragment of another kind, such as a heading's. Throws a plain reason for a bad link. */
export async function codeInFragment(fragment: string): Promise<SharedCode | undefined> {
  const [, language, encoded = ""] = /^#(sql|typescript)(?:=(.*))?$/.exec(fragment) ?? [];
  if (!language) return undefined;
  try {
    if (encoded === "") throw new Error(DAMAGED);
    return { language: language as Language, code: await inflate(encoded) };
  } catch (cause) {
    throw new Error((cause as Error).message === TOO_LONG ? TOO_LONG : DAMAGED, { cause });
  }
}
