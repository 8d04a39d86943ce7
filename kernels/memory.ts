// Allocation, and the small reads and writes that every kernel shares. The build inlines them all.

/** Every allocation has this many bytes to spare, so that a loop may read or write 16 bytes at a time past its end. */
const SLACK: usize = 32;

/** The allocator gives at most 1 GB in one piece. lib/columns/kernel-memory.ts has the same limit. */
export const LARGEST_ALLOCATION: i64 = (1 << 30) - 128;

/** Traps on a size that cannot be allocated. lib/columns/kernel-memory.ts turns the trap into an error. */
export function checkedSize(size: i64): usize {
  if (size < 0 || size > LARGEST_ALLOCATION) unreachable();
  return <usize>size;
}

/** The size has 64 bits, so that a product such as `8 * count` cannot wrap round. The memory is not zeroed. */
export function allocate(size: i64): usize {
  return heap.alloc(checkedSize(size) + SLACK);
}

/** Takes a 32-bit size, since JavaScript would have to pass a 64-bit one as a bigint. */
export function allocateForJavaScript(size: i32): usize {
  return allocate(size);
}

export function allocateFilled(size: i64, byte: u8): usize {
  const at = allocate(size);
  memory.fill(at, byte, <usize>size);
  return at;
}

export function release(at: usize): void {
  heap.free(at);
}

export function copy(to: usize, from: usize, size: u32): void {
  memory.copy(to, from, size);
}

export function fill(at: usize, byte: u8, size: u32): void {
  memory.fill(at, byte, size);
}

/** Fills `size` bytes with copies of the first value, which is 1, 4 or 8 bytes wide. */
export function repeatFirst(at: usize, width: u32, size: u32): void {
  const copies = width == 8 ? v128.load64_splat(at) : width == 4 ? v128.load32_splat(at) : v128.load8_splat(at);
  let done: usize = 0;
  for (; done + 64 <= size; done += 64) {
    v128.store(at + done, copies);
    v128.store(at + done, copies, 16);
    v128.store(at + done, copies, 32);
    v128.store(at + done, copies, 48);
  }
  for (; done + 16 <= size; done += 16) v128.store(at + done, copies);
  for (; done < size; done++) store<u8>(at + done, load<u8>(at + (done % width)));
}

export function intAt(ints: usize, index: i32): i32 {
  return load<i32>(ints + ((<usize>index) << 2));
}

export function setInt(ints: usize, index: i32, value: i32): void {
  store<i32>(ints + ((<usize>index) << 2), value);
}

/** Adds one to a counter, and gives the value that it had before. */
export function advance(counters: usize, index: i32): i32 {
  const count = intAt(counters, index);
  setInt(counters, index, count + 1);
  return count;
}

/** Replaces the size of each of `count` buckets with the position where it starts, as a counting sort needs. */
export function sizesToStarts(sizes: usize, count: i32): void {
  for (let bucket = 0, place = 0; bucket < count; bucket++) {
    const size = intAt(sizes, bucket);
    setInt(sizes, bucket, place);
    place += size;
  }
}

export function longAt(longs: usize, index: i32): u64 {
  return load<u64>(longs + ((<usize>index) << 3));
}

export function setLong(longs: usize, index: i32, value: u64): void {
  store<u64>(longs + ((<usize>index) << 3), value);
}

/** Whether a row is not null. A column with no validity bitmap has no nulls. */
export function isPresent(validity: usize, row: i32): bool {
  return validity == 0 || (((<i32>load<u8>(validity + (row >> 3))) >> (row & 7)) & 1) != 0;
}

/** The int at an index of an optional array. If the array is absent, each index stands for itself. */
export function pickedAt(numbers: usize, index: i32): i32 {
  return numbers == 0 ? index : intAt(numbers, index);
}

export function clearBit(bits: usize, index: i32): void {
  const at = bits + (index >> 3);
  store<u8>(at, (<i32>load<u8>(at)) & ~(1 << (index & 7)));
}

/** Copies a few bytes faster than a call to memory.copy would. It may write up to 16 bytes past the end. */
export function copyShort(to: usize, from: usize, size: i32): void {
  v128.store(to, v128.load(from));
  for (let done = 16; done < size; done += 16) v128.store(to + done, v128.load(from + done));
}

/** Reads the next 8 bytes of a string of `size` bytes. Any bytes past its end are read as zeros. */
export function wordAt(at: usize, size: i32): u64 {
  return size >= 8 ? load<u64>(at) : load<u64>(at) & (((<u64>1) << (<u64>size * 8)) - 1);
}

/** A buffer that doubles when it is too small. Its address changes when it grows. */
@unmanaged
export class Growing {
  at: usize;
  capacity: usize;

  constructor(capacity: usize) {
    this.at = allocate(capacity);
    this.capacity = capacity;
  }

  reserve(size: usize): void {
    if (size <= this.capacity) return;
    const doubled = min(2 * this.capacity, <usize>LARGEST_ALLOCATION);
    const capacity = max(checkedSize(size), doubled);
    this.at = heap.realloc(this.at, capacity + SLACK);
    this.capacity = capacity;
  }

  /** Frees this object, and hands the buffer's first `size` bytes over to the caller. */
  detach(size: usize): usize {
    const at = heap.realloc(this.at, size + SLACK);
    release(changetype<usize>(this));
    return at;
  }
}
