import { constantVector } from "../../columns/build.js";
import { sharedValidity } from "../../columns/booleans.js";
import type { Validity, Vector } from "../../columns/vector.js";
import type { Call, Cast } from "../../plan/expression.js";
import type { Operand } from "../row-loop.js";

/**
 * Computes a function for a whole batch in a kernel, with the results that its row function gives. It gives undefined
 * for a batch that it cannot do, such as one that divides by zero, and the row function then takes that batch.
 */
export type Shortcut = (operands: readonly Operand[], length: number) => Vector | undefined;

/** The shortcut for a call, if there is one for its types and its constants. */
export type ShortcutMaker<Computed = Call> = (expression: Computed) => Shortcut | undefined;

/** Shortcuts by the names of their functions. */
export type Shortcuts = Readonly<Record<string, ShortcutMaker>>;

/** The operands with each constant repeated for every row. */
export function vectorsOf({ args }: Call | Cast, operands: readonly Operand[], length: number): Vector[] {
  return operands.map((operand, index) =>
    "constant" in operand ? constantVector(args[index].type, operand.constant, length) : operand,
  );
}

/** The validity of the rows in which no operand is null. */
export function validityOf(operands: readonly Operand[]): Validity {
  return sharedValidity(operands.filter((operand): operand is Vector => !("constant" in operand)));
}
