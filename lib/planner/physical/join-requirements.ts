import { isDeepStrictEqual } from "node:util";
import { sameExpression, sameExpressions, type Expression } from "../../plan/expression.js";
import { LEFT, RIGHT, SIDES } from "../../plan/join.js";
import type { Partitioning } from "../../plan/partitioning.js";
import { isJoin, type Join, type PhysicalPlan } from "../../plan/physical.js";
import type { PlanningContext } from "../rules/rule.js";
import { outputPartitionings } from "./properties.js";

type Hashed = Partitioning & { kind: "hash" };

const hashings = (plan: PhysicalPlan): Hashed[] =>
  outputPartitionings(plan).filter((partitioning) => partitioning.kind === "hash");
const isSingle = (plan: PhysicalPlan): boolean => outputPartitionings(plan).some(({ kind }) => kind === "single");

/** Unlike an aggregate, a join wants exactly its keys. Fewer would be correct, but Spark fears the skew. */
function hashingBy(keys: readonly Expression[], plan: PhysicalPlan): Hashed | undefined {
  return hashings(plan).find((hashed) => sameExpressions(hashed.keys, keys));
}

/** Whether partition `i` of the left has the same keys as partition `i` of the right. */
export function isCoPartitioned({ children, keys }: Join): boolean {
  const [left, right] = SIDES.map((side) => hashingBy(keys[side], children[side]));
  return (
    children.every(isSingle) ||
    (!!left && !!right && left.count === right.count && isDeepStrictEqual(left.runs, right.runs))
  );
}

/** The order of the keys changes their hash, so follow the order that a side is already partitioned in. */
function withKeysReordered(join: Join): Join {
  const orders = SIDES.flatMap((side) =>
    hashings(join.children[side]).map((hashed) =>
      hashed.keys.map((key) => join.keys[side].findIndex((other) => sameExpression(key, other))),
    ),
  );
  const order = orders.find(
    (found) => !found.includes(-1) && found.length === join.keys[LEFT].length && new Set(found).size === found.length,
  );
  return order ? { ...join, keys: join.keys.map((keys) => order.map((index) => keys[index])) } : join;
}

/** Shuffles one side, both or neither, so that equal keys meet in one task. */
export function coPartitioned(given: Join, { settings, nextId }: PlanningContext): Join {
  if (isCoPartitioned(given) && given.children.every((child) => child.kind !== "Exchange")) return given;
  const join = withKeysReordered(given);
  const { children, keys } = join;
  if (children.every(isSingle)) return join;
  const counts = SIDES.map((side) => hashingBy(keys[side], children[side])?.count ?? 0);
  // A side that is partitioned already without a shuffle of its own sets the count. Otherwise the default is the least.
  const settled = Math.max(...SIDES.map((side) => (children[side].kind === "Exchange" ? 0 : counts[side])));
  const count = settled || Math.max(counts[LEFT], counts[RIGHT], settings["spark.sql.shuffle.partitions"]);
  const shuffled = SIDES.map((side): PhysicalPlan => {
    const child = children[side];
    if (counts[side] === count) return child;
    const partitioning: Partitioning = { kind: "hash", keys: keys[side], count };
    const isReplaceable =
      child.kind === "Exchange" &&
      child.partitioning.kind === "hash" &&
      child.partitioning.keys.every((key) => keys[side].some((other) => sameExpression(key, other)));
    return isReplaceable
      ? { ...child, partitioning }
      : { kind: "Exchange", id: nextId(), partitioning, origin: "ENSURE_REQUIREMENTS", child };
  });
  return { ...join, children: shuffled };
}

export function withBroadcast(join: Join, { nextId }: PlanningContext): Join {
  const { build, keys, children } = join;
  if (children[build].kind.startsWith("Broadcast") && !isJoin(children[build])) return join;
  return {
    ...join,
    children: children.with(build, {
      kind: "BroadcastExchange",
      id: nextId(),
      keys: keys[build],
      child: children[build],
    }),
  };
}
