// What a file holds. Most of it is outside the page's memory, on the disk (disk.ts) or else in Blobs, and a message hands
// it to another worker with no copy. To write or read there can be a call to another process, so the last few writes wait
// in plain arrays, and small reads come from a cache of pages.
import { readExtent, type Extent } from "./disk.js";
import { canWriteScratch, writeScratch } from "./scratch.js";

export type Piece = Blob | Extent;

/** A content never changes. Appending gives a new one. */
export interface Content {
  readonly size: number;
  readonly pieces: readonly Piece[];
  /** The bytes after the pieces. */
  readonly tail: readonly Uint8Array<ArrayBuffer>[];
  readonly tailBytes: number;
}

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
}

const LONGEST_TAIL_BYTES = 4 << 20;
const MOST_TAIL_ARRAYS = 512;
/** A message copies the tail, which is quicker than storing it up to about this size. */
const LONGEST_SENT_TAIL_BYTES = 64 << 10;
/** A write of this size goes straight to the disk, and a read of this size straight to its piece. */
const PAGE_BYTES = 256 << 10;
const MOST_CACHED_PAGES = 128;

export const EMPTY: Content = { size: 0, pieces: [], tail: [], tailBytes: 0 };

export const isExtent = (piece: Piece): piece is Extent => "segment" in piece;

export const extentsOf = ({ pieces }: Content): Extent[] => pieces.filter(isExtent);

export const holdsBlobs = ({ pieces }: Content): boolean => !pieces.every(isExtent);

export const contentOf = (piece: Piece): Content => ({ ...EMPTY, size: piece.size, pieces: [piece] });

/** Two pieces as one, if that needs no copy. */
function joined(first: Piece, second: Piece): Piece | undefined {
  if (!isExtent(first) && !isExtent(second)) return new Blob([first, second]);
  if (!isExtent(first) || !isExtent(second)) return undefined;
  const areNeighbours = first.segment === second.segment && first.at + first.size === second.at;
  return areNeighbours ? { ...first, size: first.size + second.size } : undefined;
}

/** The content with a piece in place of its tail. */
function endingIn(piece: Piece, { size, pieces, tailBytes }: Content): Content {
  const last = pieces.at(-1);
  const both = last && joined(last, piece);
  const longer = both ? [...pieces.slice(0, -1), both] : [...pieces, piece];
  return { ...EMPTY, size: size - tailBytes + piece.size, pieces: longer };
}

function withTailStored(content: Content): Content {
  if (content.tailBytes === 0) return content;
  const extent = canWriteScratch() ? writeScratch(Buffer.concat(content.tail)) : undefined;
  return endingIn(extent ?? new Blob([...content.tail]), content);
}

export function appended(content: Content, bytes: Uint8Array): Content {
  const goesToDisk = bytes.length >= PAGE_BYTES && canWriteScratch();
  const before = goesToDisk ? withTailStored(content) : content;
  const extent = goesToDisk ? writeScratch(bytes) : undefined;
  if (extent) return endingIn(extent, before);

  // The bytes are copied, because the writer may reuse them, and because a Blob refuses the kernels' shared memory.
  const tail = [...before.tail, new Uint8Array(bytes)];
  const longer = { ...before, size: before.size + bytes.length, tail, tailBytes: before.tailBytes + bytes.length };
  const isTailLong = longer.tailBytes > LONGEST_TAIL_BYTES || tail.length > MOST_TAIL_ARRAYS;
  return isTailLong ? withTailStored(longer) : longer;
}

/** The same bytes, in the form that is cheapest to send. */
export function forSending(content: Content): Content {
  return content.tailBytes > LONGEST_SENT_TAIL_BYTES ? withTailStored(content) : content;
}

/** Fills `bytes` from an offset in a piece. */
function readPiece(bytes: Uint8Array, piece: Piece, offset: number): void {
  if (isExtent(piece)) return readExtent(bytes, piece, offset);
  const read = new FileReaderSync().readAsArrayBuffer(piece.slice(offset, offset + bytes.length));
  if (read.byteLength < bytes.length) throw new Error("The file has become shorter since it was opened.");
  bytes.set(new Uint8Array(read));
}

function bytesOfPiece(piece: Piece, offset: number, length: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Math.min(length, piece.size - offset));
  readPiece(bytes, piece, offset);
  return bytes;
}

export function asBlob({ pieces, tail }: Content): Blob {
  const parts = pieces.map((piece) => (isExtent(piece) ? bytesOfPiece(piece, 0, piece.size) : piece));
  return new Blob([...parts, ...tail]);
}

/** The cache names a piece by a number, so that it does not keep a deleted file's Blob alive. */
const pieceNumbers = new WeakMap<Piece, number>();
let pieceCount = 0;
/** A map keeps its order, so the first page is the one that was used longest ago. */
const pages = new Map<string, Uint8Array>();

function pageOf(piece: Piece, index: number): Uint8Array {
  if (!pieceNumbers.has(piece)) pieceNumbers.set(piece, pieceCount++);
  const key = `${pieceNumbers.get(piece)}/${index}`;
  const page = pages.get(key) ?? bytesOfPiece(piece, index * PAGE_BYTES, PAGE_BYTES);
  pages.delete(key);
  pages.set(key, page);
  if (pages.size > MOST_CACHED_PAGES) pages.delete(pages.keys().next().value as string);
  return page;
}

/** Copies as much as both arrays have, and gives the count. */
function copy(source: Uint8Array, target: Uint8Array): number {
  const fitting = source.subarray(0, target.length);
  target.set(fitting);
  return fitting.length;
}

/** Reads from an offset in one part of a content, at least a byte and at most to the part's end. Gives the count. */
function readPart(bytes: Uint8Array, part: Piece | Uint8Array, offset: number): number {
  if (part instanceof Uint8Array) return copy(part.subarray(offset), bytes);
  const count = Math.min(bytes.length, part.size - offset);
  if (count < PAGE_BYTES) {
    const page = pageOf(part, Math.floor(offset / PAGE_BYTES));
    return copy(page.subarray(offset % PAGE_BYTES), bytes);
  }
  readPiece(bytes.subarray(0, count), part, offset);
  return count;
}

/** Fills `bytes` from a position, as far as the content goes, and gives the count. */
export function readInto(bytes: Uint8Array, { pieces, tail }: Content, position: number): number {
  let filled = 0;
  let partStart = 0;
  for (const part of [...pieces, ...tail]) {
    const partEnd = partStart + (part instanceof Uint8Array ? part.length : part.size);
    while (filled < bytes.length && position + filled < partEnd)
      filled += readPart(bytes.subarray(filled), part, position + filled - partStart);
    partStart = partEnd;
  }
  return filled;
}
