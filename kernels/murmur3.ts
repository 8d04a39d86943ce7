import { bitsAt, Column, Kind } from "./column";
import { intAt, isPresent, pickedAt, setInt } from "./memory";

// The 32-bit Murmur3 that Spark's `hash` function and hash partitioning use.

function mix(hash: i32, word: i32): i32 {
  return rotl(hash ^ (rotl(word * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

function finish(hash: i32, byteCount: i32): i32 {
  hash ^= byteCount;
  hash = (hash ^ (hash >>> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >>> 13)) * 0xc2b2ae35;
  return hash ^ (hash >>> 16);
}

function hashText(text: usize, size: i32, hash: i32): i32 {
  let done = 0;
  for (; done + 4 <= size; done += 4) hash = mix(hash, load<i32>(text + done));
  // Spark departs from standard Murmur3 here: each leftover byte is mixed as a whole signed word.
  for (; done < size; done++) hash = mix(hash, load<i8>(text + done));
  return finish(hash, size);
}

/** Each value's hash replaces, and is seeded by, the one so far of its row, or with `owners` of the row that those name. */
export function foldMurmur3(column: Column, length: i32, owners: usize, hashes: usize): void {
  const kind = column.kind;
  const values = column.values;
  const validity = column.validity;
  const isWide = column.width == 8;
  for (let row = 0; kind == Kind.Text && row < length; row++) {
    const owner = pickedAt(owners, row);
    const entry = column.entryOf(row);
    if (isPresent(validity, row))
      setInt(hashes, owner, hashText(column.startOf(entry), column.sizeOf(entry), intAt(hashes, owner)));
  }
  for (let row = 0; kind != Kind.Text && row < length; row++) {
    if (!isPresent(validity, row)) continue;
    const owner = pickedAt(owners, row);
    const bits = bitsAt(kind, values, row);
    const hash = mix(intAt(hashes, owner), <i32>bits);
    setInt(hashes, owner, isWide ? finish(mix(hash, <i32>(bits >> 32)), 8) : finish(hash, 4));
  }
}

export function hashesToPartitions(hashes: usize, length: i32, count: i32): void {
  for (let row = 0; row < length; row++) {
    const rest = intAt(hashes, row) % count;
    setInt(hashes, row, rest + (count & (rest >> 31)));
  }
}
