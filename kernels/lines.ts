import { setInt } from "./memory";

/** Writes where each LF and CR is, and gives their count. With `places` at 0 it only counts. */
export function findLineBreaks(text: usize, size: i32, places: usize): i32 {
  let count = 0;
  for (let at = 0; at < size; at += 16) {
    const bytes = v128.load(text + at);
    let found = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13))));
    if (size - at < 16) found &= (1 << (size - at)) - 1;
    if (places == 0) count += popcnt(found);
    else for (; found != 0; found &= found - 1) setInt(places, count++, at + ctz(found));
  }
  return count;
}
