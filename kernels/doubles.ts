import { isPresent } from "./memory";

// Arithmetic on doubles, two at a time.

/** lib/operators/vectorized/arithmetic.ts uses the same numbers. */
const enum Operator {
  Add,
  Subtract,
  Multiply,
  Divide,
}

function combined(operator: Operator, a: v128, b: v128): v128 {
  if (operator == Operator.Add) return f64x2.add(a, b);
  if (operator == Operator.Subtract) return f64x2.sub(a, b);
  return operator == Operator.Multiply ? f64x2.mul(a, b) : f64x2.div(a, b);
}

export function combineDoubles(operator: i32, left: usize, right: usize, length: i32, results: usize): void {
  for (let at = 0; at < 8 * length; at += 16)
    v128.store(results + at, combined(operator, v128.load(left + at), v128.load(right + at)));
}

/** Whether a row that is not null has zero. */
export function hasZeroDouble(doubles: usize, validity: usize, length: i32): bool {
  for (let row = 0; row < length; row++) if (load<f64>(doubles + 8 * row) == 0 && isPresent(validity, row)) return true;
  return false;
}
