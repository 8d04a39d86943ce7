import { Column, Kind } from "./column";
import { intAt, longAt, setLong } from "./memory";

// XXH64 as Spark applies it to values.

const P1: u64 = 0x9e3779b185ebca87;
const P2: u64 = 0xc2b2ae3d27d4eb4f;
const P3: u64 = 0x165667b19e3779f9;
const P4: u64 = 0x85ebca77c2b2ae63;
const P5: u64 = 0x27d4eb2f165667c5;

function round(lane: u64, input: u64): u64 {
  return rotl(lane + input * P2, 31) * P1;
}

function mixLane(hash: u64, lane: u64): u64 {
  return (hash ^ round(0, lane)) * P1 + P4;
}

function mixEight(hash: u64, input: u64): u64 {
  return rotl(hash ^ round(0, input), 27) * P1 + P4;
}

function mixFour(hash: u64, input: u32): u64 {
  return rotl(hash ^ (<u64>input * P1), 23) * P2 + P3;
}

function finish(hash: u64): u64 {
  hash = (hash ^ (hash >> 33)) * P2;
  hash = (hash ^ (hash >> 29)) * P3;
  return hash ^ (hash >> 32);
}

function hashText(at: usize, size: i32, seed: u64): u64 {
  const end = at + size;
  let hash = seed + P5;
  if (size >= 32) {
    let first = seed + P1 + P2;
    let second = seed + P2;
    let third = seed;
    let fourth = seed - P1;
    for (; at + 32 <= end; at += 32) {
      first = round(first, longAt(at, 0));
      second = round(second, longAt(at, 1));
      third = round(third, longAt(at, 2));
      fourth = round(fourth, longAt(at, 3));
    }
    hash = rotl(first, 1) + rotl(second, 7) + rotl(third, 12) + rotl(fourth, 18);
    hash = mixLane(mixLane(mixLane(mixLane(hash, first), second), third), fourth);
  }
  hash += <u64>size;
  for (; at + 8 <= end; at += 8) hash = mixEight(hash, load<u64>(at));
  for (; at + 4 <= end; at += 4) hash = mixFour(hash, load<u32>(at));
  for (; at < end; at++) hash = rotl(hash ^ (<u64>load<u8>(at) * P5), 11) * P1;
  return finish(hash);
}

function hashValue(column: Column, row: i32, seed: u64): u64 {
  if (column.kind == Kind.Text)
    return hashText(column.startOf(column.entryOf(row)), column.sizeOf(column.entryOf(row)), seed);
  const bits = column.bitsOf(row);
  return finish(column.width == 8 ? mixEight(seed + P5 + 8, bits) : mixFour(seed + P5 + 4, <u32>bits));
}

/** Folds a column into the rows' 64-bit hashes, in the same way as foldMurmur3. */
export function foldXxhash64(column: Column, length: i32, owners: usize, hashes: usize): void {
  for (let row = 0; row < length; row++) {
    const owner = owners == 0 ? row : intAt(owners, row);
    if (column.has(row)) setLong(hashes, owner, hashValue(column, row, longAt(hashes, owner)));
  }
}
