import { allocate, allocateFilled, intAt, longAt, release, setInt, setLong } from "./memory";

// Sorts 8-byte ranks by their digits, and with them the rows that they belong to. Every step keeps the order of ties.

const FEW_RANKS = 24;
/** Between these, a few passes over all the ranks beat dealing them into piles. More would not stay in the cache. */
const LEAST_FOR_PASSES = 1024;
const MOST_FOR_PASSES = 1 << 16;
const LARGE_PILE_BITS = 13;
const DIGIT_BITS = 11;
/** A pass moves one long for each rank: its leading bits, above where it came from. */
const PLACE_BITS: u64 = 16;

function insert(ranks: usize, rows: usize, count: i32): void {
  for (let next = 1; next < count; next++) {
    const rank = longAt(ranks, next);
    const row = intAt(rows, next);
    let place = next;
    for (; place > 0 && longAt(ranks, place - 1) > rank; place--) {
      setLong(ranks, place, longAt(ranks, place - 1));
      setInt(rows, place, intAt(rows, place - 1));
    }
    setLong(ranks, place, rank);
    setInt(rows, place, row);
  }
}

/** The bits that are not the same in all the ranks. */
export function varyingBits(ranks: usize, count: i32): u64 {
  const first = longAt(ranks, 0);
  let varying = i64x2.splat(first ^ longAt(ranks, count - 1));
  for (let at = 0; at + 1 < count; at += 2)
    varying = v128.or(varying, v128.xor(i64x2.splat(first), v128.load(ranks + 8 * at)));
  return i64x2.extract_lane(varying, 0) | i64x2.extract_lane(varying, 1);
}

/** For each value of the digit `(number - least) >> shift & mask`, where its numbers will start. */
function placesOfDigits(numbers: usize, count: i32, least: u64, shift: u64, mask: i32): usize {
  const places = allocateFilled(4 * (mask + 1), 0);
  for (let at = 0; at < count; at++) {
    const digit = (<i32>((longAt(numbers, at) - least) >> shift)) & mask;
    setInt(places, digit, intAt(places, digit) + 1);
  }
  for (let digit = 0, place = 0; digit <= mask; digit++) {
    const size = intAt(places, digit);
    setInt(places, digit, place);
    place += size;
  }
  return places;
}

/** Deals the rows by the highest digit in which they differ, and then sorts each pile. */
function dealIntoPiles(ranks: usize, rows: usize, count: i32, least: u64, spanBits: i32): void {
  const countBits = 32 - clz(count);
  const digitBits = min(spanBits, count > MOST_FOR_PASSES ? max(8, countBits - LARGE_PILE_BITS) : countBits);
  const shift = <u64>(spanBits - digitBits);
  const places = placesOfDigits(ranks, count, least, shift, (1 << digitBits) - 1);
  const dealtRanks = allocate(8 * <usize>count);
  const dealtRows = allocate(4 * <usize>count);
  for (let at = 0; at < count; at++) {
    const rank = longAt(ranks, at);
    const pile = <i32>((rank - least) >> shift);
    const place = intAt(places, pile);
    setInt(places, pile, place + 1);
    setLong(dealtRanks, place, rank);
    setInt(dealtRows, place, intAt(rows, at));
  }
  memory.copy(ranks, dealtRanks, 8 * count);
  memory.copy(rows, dealtRows, 4 * count);
  release(dealtRanks);
  release(dealtRows);
  for (let pile = 0, first = 0; shift > 0 && pile < 1 << digitBits; first = intAt(places, pile++)) {
    const size = intAt(places, pile) - first;
    if (size > FEW_RANKS) sortByRank(ranks + 8 * first, rows + 4 * first, size);
  }
  // One pass finishes all the small piles, since no row moves out of its own.
  if (shift > 0) insert(ranks, rows, count);
  release(places);
}

/** Writes the highest `wanted` of each rank's `varying` bits, closed up. In text, many bits of each byte never change. */
function squeeze(ranks: usize, count: i32, varying: u64, wanted: i32, keys: usize): void {
  memory.fill(keys, 0, 8 * count);
  while (wanted > 0) {
    const run = min(wanted, <i32>clz(~(varying << clz(varying))));
    const low = 64 - <i32>clz(varying) - run;
    const mask = i64x2.splat(((<i64>1) << run) - 1);
    for (let at = 0; at < 8 * count; at += 16) {
      const bits = v128.and(i64x2.shr_u(v128.load(ranks + at), low), mask);
      v128.store(keys + at, v128.or(i64x2.shl(v128.load(keys + at), run), bits));
    }
    varying &= ((<u64>1) << low) - 1;
    wanted -= run;
  }
}

function addPlaces(numbers: usize, count: i32, least: u64, dropped: i32, keys: usize): void {
  for (let at = 0; at < count; at += 2) {
    const leading = i64x2.shr_u(i64x2.sub(v128.load(numbers + 8 * at), i64x2.splat(least)), dropped);
    v128.store(keys + 8 * at, v128.or(i64x2.shl(leading, <i32>PLACE_BITS), i64x2.add(i64x2.splat(at), i64x2(0, 1))));
  }
}

function pass(from: usize, count: i32, shift: u64, mask: i32, to: usize): void {
  const places = placesOfDigits(from, count, 0, shift, mask);
  for (let at = 0; at < count; at++) {
    const key = longAt(from, at);
    const digit = (<i32>(key >> shift)) & mask;
    const place = intAt(places, digit);
    setInt(places, digit, place + 1);
    setLong(to, place, key);
  }
  release(places);
}

/** Sorts by the leading bits, lowest digit first, with no branch to mispredict. Then it sorts the runs that tie in those. */
function sortInPasses(ranks: usize, rows: usize, count: i32, least: u64, spanBits: i32): void {
  const varying = varyingBits(ranks, count);
  const bits = min(spanBits, <i32>popcnt(varying));
  const keyBits = bits <= 4 * DIGIT_BITS ? bits : 3 * DIGIT_BITS;
  let keys = allocate(8 * count);
  let spare = allocate(8 * count);
  if (bits < spanBits) {
    squeeze(ranks, count, varying, keyBits, keys);
    addPlaces(keys, count, 0, 0, keys);
  } else addPlaces(ranks, count, least, bits - keyBits, keys);

  const passes = (keyBits + DIGIT_BITS - 1) / DIGIT_BITS;
  const digitBits = (keyBits + passes - 1) / passes;
  for (let done = 0; done < keyBits; done += digitBits) {
    const sorted = spare;
    pass(keys, count, PLACE_BITS + done, (1 << digitBits) - 1, sorted);
    spare = keys;
    keys = sorted;
  }
  memory.copy(spare, ranks, 8 * count);
  for (let at = 0; at < count; at++) setLong(ranks, at, longAt(spare, load<u16>(keys + 8 * at)));
  memory.copy(spare, rows, 4 * count);
  for (let at = 0; at < count; at++) setInt(rows, at, intAt(spare, load<u16>(keys + 8 * at)));

  // Few ties are out of order, so it looks for those, and not for every tie.
  for (let at = 1; keyBits < bits && at < count; at++) {
    if (longAt(ranks, at - 1) <= longAt(ranks, at)) continue;
    const key = longAt(keys, at) >> PLACE_BITS;
    let first = at;
    while (first > 0 && longAt(keys, first - 1) >> PLACE_BITS == key) first--;
    while (at < count && longAt(keys, at) >> PLACE_BITS == key) at++;
    sortByRank(ranks + 8 * first, rows + 4 * first, at - first);
  }
  release(keys);
  release(spare);
}

export function sortByRank(ranks: usize, rows: usize, count: i32): void {
  if (count <= FEW_RANKS) return insert(ranks, rows, count);
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  for (let at = 0; at < count; at++) {
    least = min(least, longAt(ranks, at));
    greatest = max(greatest, longAt(ranks, at));
  }
  if (least == greatest) return;
  const spanBits = 64 - <i32>clz(greatest - least);
  if (count >= LEAST_FOR_PASSES && count <= MOST_FOR_PASSES) sortInPasses(ranks, rows, count, least, spanBits);
  else dealIntoPiles(ranks, rows, count, least, spanBits);
}
