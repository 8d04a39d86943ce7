import {
  isInner,
  keepsUnmatched,
  LEFT,
  needsAllOfOther,
  onlyFilters,
  otherSide,
  RIGHT,
  SIDES,
  type JoinHint,
  type Side,
} from "../../plan/join.js";
import type { Logical, LogicalPlan } from "../../plan/logical.js";
import { bytesPerPartition, type JoinKind, type PhysicalPlan } from "../../plan/physical.js";
import type { Settings } from "../../plan/settings.js";
import { warn } from "../../values/errors.js";
import { splitCondition } from "../join-keys.js";
import type { PlanningContext } from "../rules/rule.js";
import { estimatedBytes } from "../size-estimate.js";

interface Choice {
  readonly kind: JoinKind;
  readonly build: Side;
}

const STRATEGY_OF: Record<JoinHint, readonly JoinKind[]> = {
  broadcast: ["BroadcastHashJoin", "BroadcastNestedLoopJoin"],
  merge: ["SortMergeJoin"],
  shuffle_hash: ["ShuffledHashJoin"],
  shuffle_replicate_nl: ["CartesianProduct"],
};

const stageOf = (plan: LogicalPlan): PhysicalPlan | undefined =>
  plan.kind === "LogicalQueryStage" ? (plan.ran as PhysicalPlan) : undefined;
const isMeasured = (plan: LogicalPlan): boolean => plan.kind === "LogicalQueryStage";

/** Spark's default for `spark.sql.adaptive.nonEmptyPartitionRatioForBroadcastJoin`. */
const LEAST_SHARE_WITH_ROWS = 0.2;

/** Most tasks of a shuffled join over a mostly empty shuffle have nothing to do, which Spark counts as better than a broadcast. */
function isBetterShuffled({ type, children }: Logical<"Join">, build: Side): boolean {
  const decisive = stageOf(children[keepsUnmatched(type, otherSide(build)) ? otherSide(build) : build]);
  if (stageOf(children[build])?.kind !== "ShuffleQueryStage" || decisive?.kind !== "ShuffleQueryStage") return false;
  const withRows = bytesPerPartition(decisive).filter((bytes) => bytes > 0).length / decisive.partitionCount;
  return withRows > 0 && withRows < LEAST_SHARE_WITH_ROWS;
}

/** Spark's order of preference: what a hint asks for, then a broadcast of a small side, then a sort-merge. */
function choose(join: Logical<"Join">, hasKeys: boolean, settings: Settings): Choice {
  const { type, hints } = join;
  const sizes = join.children.map(estimatedBytes);
  const smaller = sizes[RIGHT] <= sizes[LEFT] ? RIGHT : LEFT;
  const hinted =
    (hint: JoinHint) =>
    (side: Side): boolean =>
      hints[side] === hint;
  const isSmall = (side: Side): boolean =>
    sizes[side] <=
    settings[
      isMeasured(join.children[side])
        ? "spark.sql.adaptive.autoBroadcastJoinThreshold"
        : "spark.sql.autoBroadcastJoinThreshold"
    ];
  const canBroadcast = (side: Side): boolean => !needsAllOfOther(type, side);
  const building = (kind: JoinKind, preferred: Side, ...tests: ((side: Side) => boolean)[]): Choice | undefined => {
    const sides = SIDES.filter((side) => tests.every((test) => test(side)));
    return sides.length === 0 ? undefined : { kind, build: sides.length === 1 ? sides[0] : preferred };
  };
  const cartesian: Choice | undefined = isInner(type) ? { kind: "CartesianProduct", build: RIGHT } : undefined;
  const replicated = hints.includes("shuffle_replicate_nl") ? cartesian : undefined;

  const sent = SIDES.find((side) => stageOf(join.children[side])?.kind === "BroadcastQueryStage");
  if (sent !== undefined) return { kind: hasKeys ? "BroadcastHashJoin" : "BroadcastNestedLoopJoin", build: sent };
  if (hasKeys) {
    const sortMerge: Choice = { kind: "SortMergeJoin", build: type === "RightOuter" ? LEFT : RIGHT };
    return (
      building("BroadcastHashJoin", smaller, hinted("broadcast"), canBroadcast) ??
      (hints.includes("merge") ? sortMerge : undefined) ??
      building("ShuffledHashJoin", smaller, hinted("shuffle_hash"), (side) => side === RIGHT || !onlyFilters(type)) ??
      replicated ??
      building("BroadcastHashJoin", smaller, isSmall, canBroadcast, (side) => !isBetterShuffled(join, side)) ??
      sortMerge
    );
  }
  // With no keys, every row has to meet every row of the other side.
  const preferred = canBroadcast(LEFT) === canBroadcast(RIGHT) ? smaller : canBroadcast(LEFT) ? LEFT : RIGHT;
  return (
    building("BroadcastNestedLoopJoin", preferred, hinted("broadcast")) ??
    replicated ??
    building("BroadcastNestedLoopJoin", preferred, isSmall) ??
    cartesian ?? { kind: "BroadcastNestedLoopJoin", build: preferred }
  );
}

function whyIgnored(hint: JoinHint, side: Side, { type }: Logical<"Join">, hasKeys: boolean): string {
  if (hint === "shuffle_replicate_nl" && !isInner(type)) return "it works only for an inner join";
  if (!hasKeys && (hint === "merge" || hint === "shuffle_hash"))
    return "the condition has no equality between the two sides";
  const needsAll =
    hint === "broadcast" ? needsAllOfOther(type, side) : hint === "shuffle_hash" && side === LEFT && onlyFilters(type);
  return needsAll
    ? `a ${type} join must stream that side, to know which of its rows have a match`
    : "the other side's hint comes first";
}

export function planJoin(
  join: Logical<"Join">,
  children: readonly PhysicalPlan[],
  { settings, isReplanning }: PlanningContext,
): PhysicalPlan {
  const { keys, rest } = splitCondition(join);
  const hasKeys = keys[LEFT].length > 0;
  const { kind, build } = choose(join, hasKeys, settings);
  const ignoredHints = SIDES.flatMap((side) => {
    const hint = join.hints[side];
    if (!hint) return [];
    const isFollowed =
      STRATEGY_OF[hint].includes(kind) && (side === build || hint === "merge" || hint === "shuffle_replicate_nl");
    return isFollowed
      ? []
      : `The ${hint} hint on the ${side === LEFT ? "left" : "right"} side is ignored: ${whyIgnored(hint, side, join, hasKeys)}.`;
  });
  if (!isReplanning) ignoredHints.forEach(warn);
  const usesKeys = kind !== "CartesianProduct" && kind !== "BroadcastNestedLoopJoin";
  return {
    kind,
    type: join.type,
    build,
    children,
    keys: usesKeys ? keys : [[], []],
    condition: usesKeys ? rest : join.condition,
    ignoredHints,
  };
}
