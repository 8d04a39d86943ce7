// The engine's hottest loops, in AssemblyScript. lib/columns/kernels.ts copies their inputs in and their results out.
// Nothing here checks bounds unless it says so, and every `usize` is an address.

export { allocate, release } from "./memory";
export { encodeBlocks } from "./blocks";
export { codeCells, findCells, findOddRecord } from "./csv";
export { numberWholeNumbers } from "./dense";
export { decodeHybrid, encodeHybrid, placeValues } from "./hybrid";
export { numberKeys, readKeyColumn, writeKeyColumn } from "./key-table";
export { foldMurmur3, hashesToPartitions } from "./murmur3";
export { findExtremes, findRanges, findRuns, mergeKeys } from "./ordered";
export { decodePlainStrings, encodePlainStrings } from "./plain";
export { addToAll, addToGroups, expandMatches, gather, selectRows, textBytes } from "./rows";
export { compressSnappy, uncompressSnappy } from "./snappy";
export { sortRows } from "./sort";
export { numberStrings } from "./string-table";
export { freezeTable, newTable, releaseTable, tableBytes, tableKeys, tableOffsets, tableSize } from "./table";
export { foldXxhash64 } from "./xxhash64";
