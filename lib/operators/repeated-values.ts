import { distinctRows } from "../columns/distinct-rows.js";
import { take } from "../columns/take.js";
import type { Evaluator } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import { subset } from "../functions/subset.js";
import { positionOf, type Attribute, type Expression } from "../plan/expression.js";
import { isNested } from "../values/type-traits.js";
import { shortcutFor } from "./vectorized/index.js";

// A batch of 32,768 rows may hold only a few hundred different dates, or a handful of states. An expression such as
// `cast(date_trunc('month', issued) as string)` then runs once for each of those, and the rows look their answers up.

/** What is known of an expression whose value follows from its columns alone. */
interface Makeup {
  readonly columns: ReadonlySet<number>;
  /** Some part has no kernel, or makes or reads text, and so costs more for a row than a look-up does. */
  readonly isCostly: boolean;
}

/** More columns than this seldom have few combinations. */
const MOST_COLUMNS = 3;

/** Below this, finding the repeats would cost more than it could save. */
const LEAST_ROWS = 256;

/** These choose among their arguments, and have no state or effect. */
const CHOOSING_FUNCTIONS = new Set(["when", "if", "coalesce", "and", "or", "isnull", "isnotnull"]);

const makeups = new WeakMap<Expression, Makeup | null>();

function findMakeup(expression: Expression): Makeup | null {
  if (expression.kind === "literal") return { columns: new Set(), isCostly: false };
  if (expression.kind === "attribute")
    return isNested(expression.type) ? null : { columns: new Set([expression.id]), isCostly: false };
  if (expression.kind !== "call" && expression.kind !== "cast") return null;
  const chooses = expression.kind === "call" && CHOOSING_FUNCTIONS.has(expression.name);
  if (expression.kind === "call" && !chooses) {
    const definition = definitionOf(expression.name);
    // Lessons count the parses of JSON, so those are left as they are.
    if (!("forRow" in definition) || definition.parsesJson) return null;
  }
  const parts = expression.args.map(makeupOf);
  if (!parts.every((part) => part !== null)) return null;
  const columns = new Set(parts.flatMap((part) => [...part.columns]));
  if (columns.size > MOST_COLUMNS) return null;
  const hasText = expression.args.some(({ type }) => type === "string");
  const isCostly = parts.some((part) => part.isCostly) || (!chooses && (hasText || !shortcutFor(expression)));
  return { columns, isCostly };
}

function makeupOf(expression: Expression): Makeup | null {
  if (!makeups.has(expression)) makeups.set(expression, findMakeup(expression));
  return makeups.get(expression) ?? null;
}

/** Makes `evaluate` run on one row for each combination of the expression's columns, in batches that have few. */
export function onceForEachValue(expression: Expression, input: readonly Attribute[], evaluate: Evaluator): Evaluator {
  const makeup = makeupOf(expression);
  if (!makeup?.isCostly) return evaluate;
  const positions = [...makeup.columns].map((id) => positionOf(id, input));
  return (rows) => {
    if (rows.length < LEAST_ROWS) return evaluate(rows);
    const columns = positions.map((position) => rows.column(position));
    const distinct = distinctRows(columns, rows.length, rows.length >> 1);
    return distinct ? take(evaluate(subset(rows, distinct.rows)), distinct.positions) : evaluate(rows);
  };
}
