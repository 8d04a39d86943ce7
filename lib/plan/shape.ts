import { references, setFingerprint } from "./expression.js";

const opaqueIds = new WeakMap<object, number>();
let opaqueCount = 0;

function opaqueId(value: object): number {
  if (!opaqueIds.has(value)) opaqueIds.set(value, opaqueCount++);
  return opaqueIds.get(value) as number;
}

/** What does not change a plan's rows. A table's files follow from its `roots` and the filters on it. */
const IGNORED = new Set([
  "files",
  "paths",
  "directory",
  "isPruned",
  "hidesJoinKeys",
  "qualifier",
  "implicit",
  "ignoredHints",
]);

/**
 * Equal for two plans, logical or physical, that must give the same rows. It is the plan as text, without the names of columns
 * and with ids numbered afresh. This is how a cache is found, and how an exchange finds its twin.
 */
export function shapeOf(plan: object): string {
  const ids = new Map<number, number>();
  const renumbered = (id: number): number => ids.get(id) ?? ids.set(id, ids.size).size - 1;
  return JSON.stringify(plan, (key, given) => {
    let value = given;
    while (value?.kind === "SubqueryAlias" || value?.kind === "TableCacheQueryStage") value = value.child ?? value.scan;
    value = value?.exchange ?? value;
    if (IGNORED.has(key)) return undefined;
    if (key === "batch" || key === "fn" || key === "stored") return opaqueId(value);
    if (key === "options") return Object.entries(value).sort();
    if (typeof value === "bigint" || typeof value === "number") return Object.is(value, -0) ? "-0" : String(value);
    switch (value?.kind) {
      case "inSet":
        return ["inSet", value.args, setFingerprint(value.values)];
      case "attribute":
      case "alias":
        return [renumbered(value.id), value.type, value.args];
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
