// RewriteDistinctAggregates makes several DISTINCT aggregates possible in one query. One shuffle can remove duplicates
// for only one set of columns. So Expand copies each row once for each set, blanks the other sets' columns, and tags
// the copy with a gid. The lower aggregate removes duplicates, and the upper one gives each function the copies with
// its own gid. Two DISTINCT counts therefore double the rows.
//
// Example:
//   tickets.agg(F.countDistinct("state").alias("a"), F.countDistinct("code").alias("b"))
// Before RewriteDistinctAggregates:
//   Aggregate [count(distinct state) AS a, count(distinct code) AS b]
//   +- Project [state, code]
//      +- Relation [id,state,code,fine] parquet
// After RewriteDistinctAggregates:
//   Aggregate [count(state) FILTER (WHERE (gid = 1)) AS a, count(code) FILTER (WHERE (gid = 2)) AS b]
//   +- Aggregate [state, code, gid], [state, code, gid]
//      +- Expand [[state, null, 1], [null, code, 2]], [state, code, gid]
//         +- Project [state, code]
//            +- Relation [id,state,code,fine] parquet
//
// Functions of the same column share one set, so no copies are needed.
// Counter-example:
//   tickets.selectExpr("count(DISTINCT code) AS a", "sum(DISTINCT code) AS b")
// Unchanged by RewriteDistinctAggregates:
//   Aggregate [count(distinct code) AS a, sum(distinct code) AS b]
//   +- Project [code]
//      +- Relation [id,state,code,fine] parquet
import { call } from "../../functions/call.js";
import {
  alias,
  attribute,
  distinctExpressions,
  fingerprint,
  literal,
  mapOperands,
  partsOfKind,
  sameExpression,
  substitute,
  toAttribute,
  type AggregateCall,
  type Attribute,
  type Expression,
  type Named,
  type NextId,
} from "../../plan/expression.js";
import type { Logical, LogicalPlan } from "../../plan/logical.js";
import { columnName } from "../../plan/text/expression-text.js";
import { transformUp } from "../../plan/tree.js";
import type { PlanningContext } from "./rule.js";

/** A key that is equal for two calls with the same arguments, in any order. */
const argumentSet = ({ args }: AggregateCall): string => distinctExpressions(args).map(fingerprint).sort().join();

function rewritten(
  node: Logical<"Aggregate">,
  calls: readonly AggregateCall[],
  sets: readonly string[],
  nextId: NextId,
): LogicalPlan {
  // The gid of the copies that a call reads. Calls without DISTINCT share gid 0.
  const setOf = (call: AggregateCall): number => (call.distinct ? sets.indexOf(argumentSet(call)) + 1 : 0);
  const regular = calls.filter(({ distinct }) => !distinct);
  const distinctArgs = distinctExpressions(calls.flatMap(({ distinct, args }) => (distinct ? args : [])));
  const regularArgs = distinctExpressions(regular.flatMap(({ args }) => args).filter(({ kind }) => kind !== "literal"));
  // A slot is a column of Expand that holds one argument, or null in the copies that do not need it.
  const slot = (arg: Expression): Attribute =>
    attribute({ name: columnName(arg), type: arg.type, nullable: true }, nextId());
  const distinctSlots = distinctArgs.map(slot);
  const regularSlots = regularArgs.map(slot);
  const keys = node.keys.map((key) => (key.kind === "attribute" ? key : slot(key)));
  const gid = attribute({ name: "gid", type: "int", nullable: false }, nextId());

  // Step 1: Expand makes one copy of each row for each gid.
  const projections = [...new Set(calls.map(setOf))]
    .sort((a, b) => a - b)
    .map((set) => {
      const own = calls.filter((call) => setOf(call) === set).flatMap(({ args }) => args);
      const orNull = (arg: Expression, isUsed: boolean): Expression => (isUsed ? arg : literal(null, arg.type));
      return [
        ...node.keys,
        ...distinctArgs.map((arg) => orNull(arg, set > 0 && own.some((other) => sameExpression(arg, other)))),
        literal(set, "int"),
        ...regularArgs.map((arg) => orNull(arg, set === 0)),
      ];
    });
  const lowerKeys = [...keys, ...distinctSlots, gid];
  const expand: LogicalPlan = {
    kind: "Expand",
    projections,
    output: [...lowerKeys, ...regularSlots],
    child: node.child,
  };

  // Step 2: grouping by the DISTINCT slots removes their duplicates. The calls without DISTINCT are computed here.
  const readingSlots = (call: AggregateCall, args: readonly Expression[], slots: readonly Attribute[]): Expression =>
    mapOperands(call, (arg) => slots[args.findIndex((other) => sameExpression(arg, other))] ?? arg);
  const regularResults = regular.map((call) =>
    alias(readingSlots(call, regularArgs, regularSlots), columnName(call), nextId()),
  );
  const lower: LogicalPlan = {
    kind: "Aggregate",
    keys: lowerKeys,
    columns: [...lowerKeys, ...regularResults],
    child: expand,
  };

  // Step 3: each DISTINCT call runs over the copies with its gid, and the other calls pick up their results.
  const upperCall = (original: AggregateCall): Expression => {
    const filter = call("=", gid, literal(setOf(original), "int"));
    if (original.distinct)
      return { ...(readingSlots(original, distinctArgs, distinctSlots) as AggregateCall), distinct: false, filter };
    const result = toAttribute(regularResults[regular.findIndex((other) => sameExpression(other, original))]);
    const picked = { ...(call("first", result, literal(true, "boolean")) as AggregateCall), filter };
    return original.name === "count" ? call("coalesce", picked, literal(0, "long")) : picked;
  };
  const columns = node.columns.map(
    (column) => substitute(column, (part) => (part.kind === "aggregate" ? upperCall(part) : undefined)) as Named,
  );
  return { kind: "Aggregate", keys, columns, child: lower };
}

export function rewriteDistinctAggregates(plan: LogicalPlan, { nextId }: PlanningContext): LogicalPlan {
  return transformUp(plan, (node) => {
    if (node.kind !== "Aggregate") return node;
    const calls = distinctExpressions(partsOfKind(node.columns, "aggregate"));
    const sets = [...new Set(calls.filter(({ distinct }) => distinct).map(argumentSet))];
    return sets.length > 1 ? rewritten(node, calls, sets, nextId) : node;
  });
}
