import { distinctRows, forAllRows } from "../columns/distinct-rows.js";
import type { Vector } from "../columns/vector.js";
import type { Evaluator, Rows } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import { subset } from "../functions/subset.js";
import { positionOf, type Attribute, type Call, type Cast, type Expression } from "../plan/expression.js";
import { isNested, sqlName } from "../values/type-traits.js";
import { shortcutFor } from "./vectorized/index.js";

// Two ways of not computing the same thing twice. Both are only for pure expressions, whose value follows from their
// columns alone. A user's function is never one, so it runs as often as the plan says.
//
// A batch of 32,768 rows may hold only a few hundred different dates, or a handful of states. An expression such as
// `cast(date_trunc('month', issued) as string)` then runs once for each of those, and the rows look their answers up.
//
// In `sum(price * (1 - discount)), sum(price * (1 - discount) * (1 + tax))`, the shared part is computed once for a
// batch. Spark calls that subexpression elimination.

interface PureExpression {
  /** The positions of the columns that it reads. */
  readonly columns: ReadonlySet<number>;
  /** Some part has no kernel, or reads text, and so costs more for a row than a look-up does. */
  readonly isCostly: boolean;
  /** The same for all the expressions over one input that compute the same thing. */
  readonly number: number;
  evaluate?: Evaluator;
}

/** More columns than this seldom have few combinations. */
const MOST_COLUMNS = 3;

/** Below this, finding the repeats would cost more than it could save. */
export const LEAST_ROWS = 256;

/** These choose among their arguments, and have no state or effect. */
const CHOOSING_FUNCTIONS = new Set(["when", "if", "coalesce", "and", "or", "isnull", "isnotnull"]);

const chooses = (expression: Call | Cast): boolean =>
  expression.kind === "call" && CHOOSING_FUNCTIONS.has(expression.name);

function isPureStep(expression: Call | Cast): boolean {
  if (expression.kind === "cast" || chooses(expression)) return true;
  const definition = definitionOf(expression.name);
  // Lessons count the parses of JSON, so those are left as they are.
  return "forRow" in definition && !definition.parsesJson;
}

function isCostlyStep(expression: Call | Cast): boolean {
  return !chooses(expression) && (expression.args.some(({ type }) => type === "string") || !shortcutFor(expression));
}

/** The pure expressions over one list of columns. */
class PureExpressions {
  private readonly byNode = new WeakMap<Expression, PureExpression | null>();
  private readonly byKey = new Map<string, PureExpression>();

  constructor(private readonly input: readonly Attribute[]) {}

  /** Gives null for an expression that is not pure, or has a nested value in it. */
  find(expression: Expression): PureExpression | null {
    if (!this.byNode.has(expression)) this.byNode.set(expression, this.describe(expression));
    return this.byNode.get(expression) ?? null;
  }

  private describe(expression: Expression): PureExpression | null {
    if (isNested(expression.type)) return null;
    const type = sqlName(expression.type);
    if (expression.kind === "attribute")
      return this.numbered(`#${expression.id}`, [positionOf(expression.id, this.input)], false);
    if (expression.kind === "literal") {
      const { value } = expression;
      return this.numbered(`${type} ${typeof value} ${Object.is(value, -0) ? "-0" : value}`, [], false);
    }
    if ((expression.kind !== "call" && expression.kind !== "cast") || !isPureStep(expression)) return null;
    const parts = expression.args.map((arg) => this.find(arg));
    if (!parts.every((part) => part !== null)) return null;
    const name = expression.kind === "call" ? expression.name : expression.kind;
    const key = `${name}(${parts.map(({ number }) => number)}) ${type} ${expression.mode} ${expression.zone}`;
    // Past the most that are of use, the columns need not all be known.
    const columns = [...new Set(parts.flatMap((part) => [...part.columns]))].slice(0, MOST_COLUMNS + 1);
    return this.numbered(key, columns, parts.some((part) => part.isCostly) || isCostlyStep(expression));
  }

  private numbered(key: string, columns: readonly number[], isCostly: boolean): PureExpression {
    const pure = this.byKey.get(key) ?? { columns: new Set(columns), isCostly, number: this.byKey.size };
    this.byKey.set(key, pure);
    return pure;
  }
}

function onceForEachValue({ columns, isCostly }: PureExpression, evaluate: Evaluator): Evaluator {
  if (!isCostly || columns.size > MOST_COLUMNS) return evaluate;
  return (rows) => {
    if (rows.length < LEAST_ROWS) return evaluate(rows);
    const vectors = [...columns].map((position) => rows.column(position));
    const distinct = distinctRows(vectors, rows.length, rows.length >> 1);
    return distinct ? forAllRows(evaluate(subset(rows, distinct.rows)), distinct) : evaluate(rows);
  };
}

/** An object of rows lasts for one batch of one projection, so a result is never kept beyond its loan. */
function onceForEachBatch(evaluate: Evaluator): Evaluator {
  const results = new WeakMap<Rows, Vector>();
  return (rows) => {
    const result = results.get(rows) ?? evaluate(rows);
    results.set(rows, result);
    return result;
  };
}

const pureByInput = new WeakMap<readonly Attribute[], PureExpressions>();

/** What `compile` gives, with no work repeated. `compile` is not called if the same expression is compiled already. */
export function withoutRepeats(
  expression: Expression,
  input: readonly Attribute[],
  compile: () => Evaluator,
): Evaluator {
  const known = pureByInput.get(input) ?? new PureExpressions(input);
  pureByInput.set(input, known);
  const pure = known.find(expression);
  if (!pure) return compile();
  pure.evaluate ??= onceForEachBatch(onceForEachValue(pure, compile()));
  return pure.evaluate;
}
