// InjectRuntimeFilter spares a shuffle the rows that cannot find a match. If one side of a join is small and filtered, a
// subquery puts its keys into a Bloom filter, and the other side is tested against that right after its scan. A Bloom
// filter lets a few wrong keys through, which the join then drops, but never holds back a right one.
//
// The subquery costs two more stages, so by default Spark does this only for a scan of 10 GB or more.
// Example:
//   spark.conf.set("spark.sql.autoBroadcastJoinThreshold", -1);
//   spark.conf.set("spark.sql.optimizer.runtime.bloomFilter.applicationSideScanSizeThreshold", "1k");
//   tickets.select("id", "state").join(states.filter("name = 'New Jersey'"), F.expr("state = abbr"))
// Before InjectRuntimeFilter:
//   Join Inner, (state = abbr)
//   :- Project [id, state]
//   :  +- Filter isnotnull(state)
//   :     +- Relation [id,state,code,fine] parquet
//   +- Filter ((isnotnull(name) AND (name = New Jersey)) AND isnotnull(abbr))
//      +- Relation [abbr,name] parquet
// After InjectRuntimeFilter:
//   Join Inner, (state = abbr)
//   :- Filter might_contain(scalar-subquery [], xxhash64(state, 42))
//   :  :  +- Aggregate [bloom_filter_agg(xxhash64(abbr, 42), 1000000, 8388608, 0, 0) AS bloomFilter]
//   :  :     +- Project [abbr]
//   :  :        +- Filter ((isnotnull(name) AND (name = New Jersey)) AND isnotnull(abbr))
//   :  :           +- Relation [abbr,name] parquet
//   :  +- Project [id, state]
//   :     +- Filter isnotnull(state)
//   :        +- Relation [id,state,code,fine] parquet
//   +- Filter ((isnotnull(name) AND (name = New Jersey)) AND isnotnull(abbr))
//      +- Relation [abbr,name] parquet
//
// A broadcast join shuffles nothing, so there is nothing to spare.
// Counter-example:
//   spark.conf.set("spark.sql.optimizer.runtime.bloomFilter.applicationSideScanSizeThreshold", "1k");
//   tickets.select("id", "state").join(states.filter("name = 'New Jersey'"), F.expr("state = abbr"))
// Unchanged by InjectRuntimeFilter:
//   Join Inner, (state = abbr)
//   :- Project [id, state]
//   :  +- Filter isnotnull(state)
//   :     +- Relation [id,state,code,fine] parquet
//   +- Filter ((isnotnull(name) AND (name = New Jersey)) AND isnotnull(abbr))
//      +- Relation [abbr,name] parquet
import { call } from "../../functions/call.js";
import { isDeterministic } from "../../functions/registry.js";
import {
  alias,
  conjuncts,
  idsOf,
  isCall,
  literal,
  operands,
  references,
  type AggregateCall,
  type Expression,
  type Subquery,
} from "../../plan/expression.js";
import { otherSide, SIDES, type Side } from "../../plan/join.js";
import { filter, outputOf, type Logical, type LogicalPlan } from "../../plan/logical.js";
import type { Settings } from "../../plan/settings.js";
import { childrenOf, nodesOf, transformUp } from "../../plan/tree.js";
import { splitCondition } from "../join-keys.js";
import { isPruning } from "../physical/pruning-sources.js";
import { isLikelySelective, isRepeatable, leavesOf, mayFilter, originOf } from "../runtime-filters.js";
import { estimatedBytes, UNKNOWN_SIZE } from "../size-estimate.js";
import { columnPruning } from "./column-pruning.js";
import type { PlanningContext } from "./rule.js";
import { sameExpression } from "../../plan/fingerprint.js";

/** A plan and a key of it, whose values include all those that one side of a join has. */
interface KeySource {
  readonly plan: LogicalPlan;
  readonly key: Expression;
}

/** As in Spark, `rlike` is not among these. */
const COSTLY_FUNCTIONS = ["like", "regexp_extract", "regexp_extract_all", "regexp_replace", "from_json"];

/** Whether an expression is cheap and safe to compute a second time. */
const isSimple = (part: Expression): boolean =>
  part.kind !== "udf" && !isCall(part, ...COSTLY_FUNCTIONS) && isDeterministic(part) && operands(part).every(isSimple);

/** Looks below a join on the side that has the key, and then on the other side, under the key that it is equal to. */
function sourceBelowJoin(join: Logical<"Join">, key: Expression): KeySource | undefined {
  const { keys } = splitCondition(join);
  const side = SIDES.find((each) => outputOf(join.children[each]).some((column) => sameExpression(column, key)));
  if (side === undefined || keys[side].length === 0) return undefined;
  const own = filteredScanOf({ plan: join.children[side], key });
  const position = keys[side].findIndex((other) => sameExpression(other, key));
  if (own || position < 0 || !mayFilter(join.type, side)) return own;
  return filteredScanOf({ plan: join.children[otherSide(side)], key: keys[otherSide(side)][position] });
}

/** The part of a plan that has its keys and is no more than a scan with a selective filter. */
function filteredScanOf(source: KeySource): KeySource | undefined {
  let tested = new Set<number>();
  let isSelective = false;
  let step = source.plan;
  for (; step.kind === "Filter" || step.kind === "Project"; step = step.child) {
    const ids = tested;
    const computed = step.kind === "Filter" ? [step.condition] : step.columns.filter(({ id }) => ids.has(id));
    if (!computed.every(isSimple)) return undefined;
    if (step.kind === "Filter") isSelective ||= isLikelySelective(step.condition);
    tested = new Set([...tested, ...idsOf(references(computed))]);
  }
  if (step.kind === "Join") return sourceBelowJoin(step, source.key);
  return isSelective && childrenOf(step).length === 0 ? source : undefined;
}

const isProbablyShuffled = ({ hints, children }: Logical<"Join">, settings: Settings): boolean =>
  !hints.includes("broadcast") &&
  children.every((side) => estimatedBytes(side) > settings["spark.sql.autoBroadcastJoinThreshold"]);

const probablyShuffles = (node: LogicalPlan, settings: Settings): boolean =>
  node.kind === "Join" ? isProbablyShuffled(node, settings) : node.kind === "Aggregate" || node.kind === "Window";

/** A scan of unknown size counts as small. */
function hasLargeScan(plan: LogicalPlan, settings: Settings): boolean {
  const least = settings["spark.sql.optimizer.runtime.bloomFilter.applicationSideScanSizeThreshold"];
  return leavesOf(nodesOf(plan))
    .map(estimatedBytes)
    .some((bytes) => (bytes === UNKNOWN_SIZE ? 0 : bytes) >= least);
}

const testsOf = (plan: LogicalPlan): Expression[] =>
  nodesOf(plan).flatMap((node) => (node.kind === "Filter" ? conjuncts(node.condition) : []));

const hashOf = (key: Expression): Expression => call("xxhash64", key);

function bloomTest(key: Expression, source: KeySource, { settings, nextId }: PlanningContext): Expression {
  const items = Math.min(
    settings["spark.sql.optimizer.runtime.bloomFilter.expectedNumItems"],
    settings["spark.sql.optimizer.runtime.bloomFilter.maxNumItems"],
  );
  const bits = Math.min(
    settings["spark.sql.optimizer.runtime.bloomFilter.numBits"],
    settings["spark.sql.optimizer.runtime.bloomFilter.maxNumBits"],
  );
  const typed = { type: "binary", nullable: true } as const;
  const args = [hashOf(source.key), literal(items, "long"), literal(bits, "long")];
  const build: AggregateCall = {
    kind: "aggregate",
    name: "bloom_filter_agg",
    args,
    mode: "ansi",
    distinct: false,
    ...typed,
  };
  const plan = columnPruning(
    {
      kind: "Aggregate",
      keys: [],
      columns: [alias(build, "bloomFilter", nextId())],
      child: source.plan,
    },
    { settings, nextId },
  );
  const bloom: Subquery = {
    kind: "subquery",
    form: "scalar",
    id: nextId(),
    plan,
    args: [],
    outer: [],
    conditions: [],
    ...typed,
  };
  return {
    kind: "call",
    name: "might_contain",
    args: [bloom, hashOf(key)],
    mode: "ansi",
    type: "boolean",
    nullable: true,
  };
}

/** Where the keys come from that one side of a join is to be tested against, if that is worth while. */
function keySourceFor(
  join: Logical<"Join">,
  side: Side,
  pair: readonly Expression[],
  settings: Settings,
): KeySource | undefined {
  const large = join.children[side];
  if (!mayFilter(join.type, side) || !hasLargeScan(large, settings) || !originOf(pair[side], large)) return undefined;
  if (!isProbablyShuffled(join, settings) && !nodesOf(large).some((node) => probablyShuffles(node, settings)))
    return undefined;
  const source = filteredScanOf({ plan: join.children[otherSide(side)], key: pair[otherSide(side)] });
  const most = settings["spark.sql.optimizer.runtime.bloomFilter.creationSideThreshold"];
  return source && estimatedBytes(source.plan) <= most && isRepeatable(source.plan) ? source : undefined;
}

const hasBloomFilter = (plan: LogicalPlan, key: Expression): boolean =>
  testsOf(plan).some((test) => isCall(test, "might_contain") && sameExpression(test.args[1], hashOf(key)));

const isPrunedBy = (plan: LogicalPlan, key: Expression): boolean =>
  plan.kind === "Filter" &&
  isPruning(plan.condition) &&
  (sameExpression(plan.condition.args[0], key) || isPrunedBy(plan.child, key));

export function injectRuntimeFilter(plan: LogicalPlan, context: PlanningContext): LogicalPlan {
  const { settings } = context;
  if (!settings["spark.sql.optimizer.runtime.bloomFilter.enabled"] || !hasLargeScan(plan, settings)) return plan;
  let filtersLeft = settings["spark.sql.optimizer.runtimeFilter.number.threshold"];

  /** Each pair of keys gives at most one filter, on the left side if it can. */
  function withFilters(join: Logical<"Join">): LogicalPlan {
    const { keys } = splitCondition(join);
    let { children } = join;
    for (const position of keys[0].keys()) {
      const pair = SIDES.map((side) => keys[side][position]);
      if (
        filtersLeft === 0 ||
        !pair.every(isSimple) ||
        SIDES.some((side) => isPrunedBy(join.children[side], pair[side]))
      )
        continue;
      for (const side of SIDES) {
        const source = hasBloomFilter(children[side], pair[side])
          ? undefined
          : keySourceFor(join, side, pair, settings);
        if (!source) continue;
        children = children.with(side, filter(bloomTest(pair[side], source, context), children[side]));
        filtersLeft--;
        break;
      }
    }
    return children === join.children ? join : { ...join, children };
  }
  return transformUp(plan, (node) => (node.kind === "Join" ? withFilters(node) : node));
}
