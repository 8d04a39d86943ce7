import { digestOf, positionOf, references, setFingerprint, type Attribute } from "./expression.js";
import { outputOf, type LogicalPlan } from "./logical.js";
import { physicalOutput, type PhysicalPlan } from "./physical.js";
import { remembered, rememberedPerNode } from "./remembered.js";
import { childrenOf } from "./tree.js";
import { typeName } from "../values/type-traits.js";

// A plan's shape is equal for two plans that must give the same rows. This is how a cache is found, and how an exchange finds its
// twin. It is a hash of the top node and of its children's shapes, so each node is read only once.

let opaqueCount = 0;
const opaqueId = remembered<object, number>(() => opaqueCount++);

/** The children, which have shapes of their own, and what does not change the rows. A table's files follow from its `roots`. */
const IGNORED = new Set([
  "child",
  "children",
  "files",
  "paths",
  "directory",
  "isPruned",
  "hidesJoinKeys",
  "qualifier",
  "implicit",
  "ignoredHints",
  "reason",
  "savings",
  "earlierChoice",
]);

/** One node as text, without names or ids: a column of its `input` goes by its position, and any other is numbered afresh. */
function nodeText(node: object, input: readonly Attribute[]): string {
  const ownColumns = new Map<number, number>();
  function numberOf(id: number): number {
    const position = positionOf(id, input);
    if (position >= 0) return position;
    if (!ownColumns.has(id)) ownColumns.set(id, input.length + ownColumns.size);
    return ownColumns.get(id) as number;
  }
  return JSON.stringify(node, (key, value) => {
    if (IGNORED.has(key)) return undefined;
    if (key === "batch" || key === "fn" || key === "stored") return opaqueId(value);
    if (key === "origin" && value === "user") return undefined;
    if (key === "options") return Object.entries(value).sort();
    if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
    switch (value?.kind) {
      case "inSet":
        return ["inSet", value.args, setFingerprint(value.values)];
      case "attribute":
        return `#${numberOf(value.id)}:${typeName(value.type)}`;
      case "alias":
        return [numberOf(value.id), value.type, value.args];
      case "JDBCScan":
        return { ...value, names: references([...value.output, ...value.filters]).map(({ name }) => name) };
      case "FileScan":
        return { ...value, names: value.output.map(({ name }: { name: string }) => name) };
      case "Exchange":
      case "BroadcastExchange":
        return { ...value, id: 0 };
      default:
        return value;
    }
  });
}

function nodeShape(node: object, childShapes: readonly string[], inputs: readonly (readonly Attribute[])[]): string {
  const input = inputs.length === 1 ? inputs[0] : ([] as Attribute[]).concat(...inputs);
  return digestOf(nodeText(node, input) + childShapes.join());
}

/** A DataFrame's alias and its hints do not count. */
export const logicalShape = rememberedPerNode((plan: LogicalPlan): string => {
  if (plan.kind === "SubqueryAlias" || plan.kind === "ResolvedHint") return logicalShape(plan.child);
  const children = childrenOf(plan);
  return nodeShape(plan, children.map(logicalShape), children.map(outputOf));
});

/** Whether an exchange or a cache has run yet does not count. */
export const physicalShape = rememberedPerNode((plan: PhysicalPlan): string => {
  if (plan.kind === "TableCacheQueryStage") return physicalShape(plan.scan);
  if ("exchange" in plan) return physicalShape(plan.exchange);
  const children = childrenOf(plan);
  return nodeShape(plan, children.map(physicalShape), children.map(physicalOutput));
});
