import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import type { Channel } from "./channel.js";
import { CallFailure } from "./failure.js";
import type { Message } from "./messages.js";

/** The size of the pieces of an upload, as in Spark's own clients. */
const PIECE_BYTES = 32 * 1024;

const nameOf = (hash: string): string => `cache/${hash}`;

const withChecksum = (data: Uint8Array): Message => ({ data, crc: crc32(data) });

/**
 * The requests that upload blocks. A small block goes whole, and a large one in pieces, of which the first says how
 * many.
 */
function* requestsFor(blocks: readonly [name: string, bytes: Uint8Array][], pieceBytes: number): Iterable<Message> {
  for (const [name, bytes] of blocks) {
    if (bytes.length <= pieceBytes) {
      yield { batch: { artifacts: [{ name, data: withChecksum(bytes) }] } };
      continue;
    }
    const numChunks = Math.ceil(bytes.length / pieceBytes);
    const piece = (index: number): Message =>
      withChecksum(bytes.subarray(index * pieceBytes, (index + 1) * pieceBytes));
    yield { beginChunk: { name, totalBytes: bytes.length, numChunks, initialChunk: piece(0) } };
    for (let index = 1; index < numChunks; index++) yield { chunk: piece(index) };
  }
}

/**
 * Has the server keep blocks of bytes for as long as the session lasts, and gives the hash by which a plan names each.
 */
export async function cacheBlocks(
  channel: Channel,
  blocks: readonly Uint8Array[],
  signal: AbortSignal,
): Promise<string[]> {
  const hashes = blocks.map((bytes) => createHash("sha256").update(bytes).digest("hex"));
  const named = new Map(blocks.map((bytes, index) => [nameOf(hashes[index]), bytes]));
  const pieceBytes = Math.min(PIECE_BYTES, Math.ceil(channel.address.mostMessageBytes / 2));

  await channel.retrying(async () => {
    const { statuses = {} } = await channel.attempt("ArtifactStatus", { names: [...named.keys()] }, signal);
    const missing = [...named].filter(([name]) => !statuses[name]?.exists);
    if (missing.length === 0) return;
    const { artifacts = [] } = await channel.upload(requestsFor(missing, pieceBytes), signal);
    // The server drops a block whose checksum is wrong, so the next attempt finds it missing.
    if (!artifacts.every(({ isCrcSuccessful }) => isCrcSuccessful))
      throw new CallFailure({
        code: "DATA_LOSS",
        text: "Local data was damaged on its way to the server.",
        retryDelay: 0,
      });
  }, signal);
  return hashes;
}
