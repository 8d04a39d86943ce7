import type { Call, Cast } from "../../plan/expression.js";
import { arithmeticShortcuts } from "./arithmetic.js";
import { arrayShortcuts } from "./arrays.js";
import { comparisonShortcuts } from "./comparisons.js";
import { numberCast } from "./number-casts.js";
import type { Shortcut, ShortcutMaker } from "./shortcut.js";
import { stringShortcuts } from "./strings.js";
import { momentCast, timeShortcuts } from "./times.js";
import { textCast } from "./text-casts.js";

// Every function is defined once, for one row, in functions/. That definition is the truth, and the place to read what
// a function means. The ones that most queries use also have a shortcut here, which does a whole batch in a kernel.
// The tests in tests/engine/kernels/ hold each shortcut to the results of its row function.

export const CALL_SHORTCUTS = new Map(
  Object.entries({
    ...arithmeticShortcuts,
    ...arrayShortcuts,
    ...comparisonShortcuts,
    ...stringShortcuts,
    ...timeShortcuts,
  }),
);

const CAST_SHORTCUTS: readonly ShortcutMaker<Cast>[] = [numberCast, momentCast, textCast];

export function shortcutFor(expression: Call | Cast): Shortcut | undefined {
  if (expression.kind === "call") return CALL_SHORTCUTS.get(expression.name)?.(expression);
  return CAST_SHORTCUTS.map((make) => make(expression)).find((shortcut) => shortcut !== undefined);
}
