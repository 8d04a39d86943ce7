// Work on dates, four at a time. The steps to a date's year, month and day are those of civilFromDays in
// lib/values/calendar.ts, which explains them.

/** lib/operators/vectorized/times.ts uses the same numbers. */
const enum Part {
  Year,
  Quarter,
  Month,
  Day,
}

/** Counting starts on 1 March of the year 0, so that a leap day ends its year. */
const DAYS_BEFORE_1970 = 719_468;
/** Four times a count of days below this is exact as a float. It reaches past the year 11,000. */
const MOST_DAYS = 1 << 22;

function plus(numbers: v128, added: i32): v128 {
  return i32x4.add(numbers, i32x4.splat(added));
}

function times(numbers: v128, factor: i32): v128 {
  return i32x4.mul(numbers, i32x4.splat(factor));
}

/** Lanes cannot divide ints. A float's quotient of exact numbers is never rounded up to a whole number. */
function over(numbers: v128, divisor: i32): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.div(f32x4.convert_i32x4_s(numbers), f32x4.splat(<f32>divisor)));
}

function partOf(part: Part, days: v128): v128 {
  const quarterDays = plus(i32x4.shl(days, 2), 3);
  const centuries = over(quarterDays, 146_097);
  const quarterDaysOfCentury = v128.or(i32x4.sub(quarterDays, times(centuries, 146_097)), i32x4.splat(3));
  const years = over(quarterDaysOfCentury, 1461);
  const sinceMarch = i32x4.shr_u(i32x4.sub(quarterDaysOfCentury, times(years, 1461)), 2);
  // A comparison gives -1 where it holds.
  const isNextYear = i32x4.ge_s(sinceMarch, i32x4.splat(306));
  if (part == Part.Year) return i32x4.sub(i32x4.add(times(centuries, 100), years), isNextYear);

  const months = over(plus(times(sinceMarch, 5), 2), 153);
  if (part == Part.Day) return plus(i32x4.sub(sinceMarch, over(plus(times(months, 153), 2), 5)), 1);
  const month = i32x4.add(plus(months, 3), times(isNextYear, 12));
  return part == Part.Month ? month : over(plus(month, 2), 3);
}

/** Writes one part of each date. Gives false if a date is before the year 0, or in the far future. */
export function writeDateParts(dates: usize, length: i32, part: i32, results: usize): bool {
  let allDays = i32x4.splat(0);
  for (let row = 0; row < length; row += 4) {
    const isRow = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(length - row));
    const days = v128.and(plus(v128.load(dates + 4 * row), DAYS_BEFORE_1970), isRow);
    allDays = v128.or(allDays, days);
    v128.store(results + 4 * row, partOf(part, days));
  }
  return i32x4.all_true(i32x4.lt_u(allDays, i32x4.splat(MOST_DAYS)));
}

/** Adds counts of days, or subtracts the right from the left. A result that does not fit wraps round, as in Spark. */
export function addDays(left: usize, right: usize, subtracts: bool, length: i32, results: usize): void {
  for (let at = 0; at < 4 * length; at += 16) {
    const a = v128.load(left + at);
    const b = v128.load(right + at);
    v128.store(results + at, subtracts ? i32x4.sub(a, b) : i32x4.add(a, b));
  }
}
