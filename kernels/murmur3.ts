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

function rotateFour(words: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(words, bits), i32x4.shr_u(words, 32 - bits));
}

function mixFour(hashes: v128, words: v128): v128 {
  const mixed = i32x4.mul(rotateFour(i32x4.mul(words, i32x4.splat(0xcc9e2d51)), 15), i32x4.splat(0x1b873593));
  return i32x4.add(i32x4.mul(rotateFour(v128.xor(hashes, mixed), 13), i32x4.splat(5)), i32x4.splat(0xe6546b64));
}

function finishFour(hashes: v128, byteCount: i32): v128 {
  hashes = v128.xor(hashes, i32x4.splat(byteCount));
  hashes = i32x4.mul(v128.xor(hashes, i32x4.shr_u(hashes, 16)), i32x4.splat(0x85ebca6b));
  hashes = i32x4.mul(v128.xor(hashes, i32x4.shr_u(hashes, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(hashes, i32x4.shr_u(hashes, 16));
}

/** Hashes whole numbers four at a time. Gives the first row that is left for the caller. */
function foldFours(values: usize, isWide: bool, length: i32, hashes: usize): i32 {
  let row = 0;
  for (; row + 4 <= length; row += 4) {
    let four = v128.load(hashes + 4 * row);
    if (isWide) {
      const first = v128.load(values + 8 * row);
      const second = v128.load(values + 8 * row, 16);
      four = mixFour(mixFour(four, i32x4.shuffle(first, second, 0, 2, 4, 6)), i32x4.shuffle(first, second, 1, 3, 5, 7));
    } else four = mixFour(four, v128.load(values + 4 * row));
    v128.store(hashes + 4 * row, finishFour(four, isWide ? 8 : 4));
  }
  return row;
}

/**
 * Folds a column into the rows' hashes: each value is hashed with its row's hash so far as the seed. For the elements
 * of arrays, `owners` gives the row that each belongs to.
 */
export function foldMurmur3(column: Column, length: i32, owners: usize, hashes: usize): void {
  const kind = column.kind;
  const values = column.values;
  const validity = column.validity;
  const bytes = column.bytes;
  const codes = column.codes;
  const isWide = column.width == 8;
  for (let row = 0; kind == Kind.Text && row < length; row++) {
    const owner = pickedAt(owners, row);
    const entry = pickedAt(codes, row);
    const start = intAt(values, entry);
    if (isPresent(validity, row))
      setInt(hashes, owner, hashText(bytes + start, intAt(values, entry + 1) - start, intAt(hashes, owner)));
  }
  const isPlain = (kind == Kind.Int || kind == Kind.Long) && (validity | owners) == 0;
  for (let row = isPlain ? foldFours(values, isWide, length, hashes) : 0; kind != Kind.Text && row < length; row++) {
    if (!isPresent(validity, row)) continue;
    const owner = pickedAt(owners, row);
    const bits = bitsAt(kind, values, row);
    const hash = mix(intAt(hashes, owner), <i32>bits);
    setInt(hashes, owner, isWide ? finish(mix(hash, <i32>(bits >> 32)), 8) : finish(hash, 4));
  }
}

/** Two hashes modulo `count`. Dividing doubles is exact enough here, and faster than dividing ints. */
function remainders(hashes: v128, count: v128): v128 {
  const numbers = f64x2.convert_low_i32x4_s(hashes);
  return i32x4.trunc_sat_f64x2_s_zero(f64x2.sub(numbers, f64x2.mul(f64x2.floor(f64x2.div(numbers, count)), count)));
}

/** Replaces each hash with its partition, `pmod(hash, count)`. */
export function hashesToPartitions(hashes: usize, length: i32, count: i32): void {
  const counts = f64x2.splat(<f64>count);
  for (let at = hashes; at < hashes + 4 * length; at += 8)
    v128.store64_lane(at, remainders(v128.load64_zero(at), counts), 0);
}
