// What a file holds. Most of it is a Blob, which the browser keeps outside the page's memory, and which a message hands
// to another worker with no copy. Making or reading a Blob is a call to another process, so the last few writes wait in
// plain arrays, and small reads come from a cache of pages.

/** A content never changes. Appending gives a new one. */
export interface Content {
  readonly size: number;
  readonly blob?: Blob;
  /** The bytes after the Blob's. */
  readonly tail: readonly Uint8Array<ArrayBuffer>[];
}

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

const LONGEST_TAIL_BYTES = 4 << 20;
const MOST_TAIL_PIECES = 512;
/** A message copies the tail, which is quicker than a Blob up to about this size. */
const LONGEST_SENT_TAIL_BYTES = 64 << 10;
const PAGE_BYTES = 256 << 10;
const MOST_CACHED_PAGES = 128;

export const EMPTY: Content = { size: 0, tail: [] };

export const contentOf = (blob: Blob): Content => ({ size: blob.size, blob, tail: [] });

const tailBytes = ({ size, blob }: Content): number => size - (blob?.size ?? 0);

export function asBlob({ blob, tail }: Content): Blob {
  if (blob && tail.length === 0) return blob;
  return new Blob(blob ? [blob, ...tail] : [...tail]);
}

export function appended(content: Content, bytes: Uint8Array): Content {
  // The bytes are copied, because the writer may reuse them, and because a Blob refuses the kernels' shared memory.
  const tail = [...content.tail, new Uint8Array(bytes)];
  const longer = { size: content.size + bytes.length, blob: content.blob, tail };
  const isTailLong = tailBytes(longer) > LONGEST_TAIL_BYTES || tail.length > MOST_TAIL_PIECES;
  return isTailLong ? contentOf(asBlob(longer)) : longer;
}

/** The same bytes, in the form that is cheapest to send. */
export function forSending(content: Content): Content {
  return tailBytes(content) > LONGEST_SENT_TAIL_BYTES ? contentOf(asBlob(content)) : content;
}

function readBlob(blob: Blob, start: number, length: number): Uint8Array {
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, start + length)));
}

/** The cache names a Blob by a number, so that it does not keep a deleted file alive. */
const blobNumbers = new WeakMap<Blob, number>();
let blobCount = 0;
/** A map keeps its order, so the first page is the one that was used longest ago. */
const pages = new Map<string, Uint8Array>();

function pageOf(blob: Blob, index: number): Uint8Array {
  if (!blobNumbers.has(blob)) blobNumbers.set(blob, blobCount++);
  const key = `${blobNumbers.get(blob)}/${index}`;
  const page = pages.get(key) ?? readBlob(blob, index * PAGE_BYTES, PAGE_BYTES);
  pages.delete(key);
  pages.set(key, page);
  if (pages.size > MOST_CACHED_PAGES) pages.delete(pages.keys().next().value as string);
  return page;
}

/** Some bytes from a position on: at least one, unless the position is past the end. */
function pieceAt({ blob, tail }: Content, position: number, wanted: number): Uint8Array {
  if (blob && position < blob.size) {
    if (wanted >= PAGE_BYTES) return readBlob(blob, position, wanted);
    return pageOf(blob, Math.floor(position / PAGE_BYTES)).subarray(position % PAGE_BYTES);
  }
  let offset = position - (blob?.size ?? 0);
  for (const piece of tail) {
    if (offset < piece.length) return piece.subarray(offset);
    offset -= piece.length;
  }
  return new Uint8Array(0);
}

/** Fills `bytes` from a position, as far as the content goes, and gives the count. */
export function readInto(bytes: Uint8Array, content: Content, position: number): number {
  const total = Math.max(0, Math.min(bytes.length, content.size - position));
  let filled = 0;
  while (filled < total) {
    const piece = pieceAt(content, position + filled, total - filled).subarray(0, total - filled);
    if (piece.length === 0) throw new Error("The file has become shorter since it was opened.");
    bytes.set(piece, filled);
    filled += piece.length;
  }
  return filled;
}
