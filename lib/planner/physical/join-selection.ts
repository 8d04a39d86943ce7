import {
  isInner,
  LEFT,
  needsAllOfOther,
  onlyFilters,
  RIGHT,
  SIDES,
  type JoinHint,
  type Side,
} from "../../plan/join.js";
import type { Logical } from "../../plan/logical.js";
import type { JoinFields, JoinKind, PhysicalPlan } from "../../plan/physical.js";
import type { Settings } from "../../plan/settings.js";
import { warn } from "../../values/errors.js";
import { splitCondition } from "../join-keys.js";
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

/** Spark's order of preference: what a hint asks for, then a broadcast of a small side, then a sort-merge. */
function choose(join: Logical<"Join">, hasKeys: boolean, settings: Settings): Choice {
  const { type, hints } = join;
  const sizes = join.children.map(estimatedBytes);
  const smaller = sizes[RIGHT] <= sizes[LEFT] ? RIGHT : LEFT;
  const hinted =
    (hint: JoinHint) =>
    (side: Side): boolean =>
      hints[side] === hint;
  const isSmall = (side: Side): boolean => sizes[side] <= settings["spark.sql.autoBroadcastJoinThreshold"];
  const canBroadcast = (side: Side): boolean => !needsAllOfOther(type, side);
  const building = (kind: JoinKind, preferred: Side, ...tests: ((side: Side) => boolean)[]): Choice | undefined => {
    const sides = SIDES.filter((side) => tests.every((test) => test(side)));
    return sides.length === 0 ? undefined : { kind, build: sides.length === 1 ? sides[0] : preferred };
  };
  const cartesian: Choice | undefined = isInner(type) ? { kind: "CartesianProduct", build: RIGHT } : undefined;
  const replicated = hints.includes("shuffle_replicate_nl") ? cartesian : undefined;

  if (hasKeys) {
    const sortMerge: Choice = { kind: "SortMergeJoin", build: type === "RightOuter" ? LEFT : RIGHT };
    return (
      building("BroadcastHashJoin", smaller, hinted("broadcast"), canBroadcast) ??
      (hints.includes("merge") ? sortMerge : undefined) ??
      building("ShuffledHashJoin", smaller, hinted("shuffle_hash"), (side) => side === RIGHT || !onlyFilters(type)) ??
      replicated ??
      building("BroadcastHashJoin", smaller, isSmall, canBroadcast) ??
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

export function planJoin(join: Logical<"Join">, children: readonly PhysicalPlan[], settings: Settings): PhysicalPlan {
  const { keys, rest } = splitCondition(join);
  const hasKeys = keys[LEFT].length > 0;
  const { kind, build } = choose(join, hasKeys, settings);
  for (const side of SIDES) {
    const hint = join.hints[side];
    const isFollowed =
      hint &&
      STRATEGY_OF[hint].includes(kind) &&
      (side === build || hint === "merge" || hint === "shuffle_replicate_nl");
    if (hint && !isFollowed)
      warn(
        `The ${hint} hint on the ${side === LEFT ? "left" : "right"} side is ignored: ${whyIgnored(hint, side, join, hasKeys)}.`,
      );
  }
  const usesKeys = kind !== "CartesianProduct" && kind !== "BroadcastNestedLoopJoin";
  const fields: JoinFields = {
    type: join.type,
    build,
    children,
    keys: usesKeys ? keys : [[], []],
    condition: usesKeys ? rest : join.condition,
  };
  return { kind, ...fields, isHinted: join.hints.some((hint) => hint && STRATEGY_OF[hint].includes(kind)) };
}
