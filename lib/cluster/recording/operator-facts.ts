import { basename, dirname } from "node:path";
import { idsOf, isCall, references, type Expression } from "../../plan/expression.js";
import { needsAllOfOther, SIDES } from "../../plan/join.js";
import { isAggregate, isJoin, type FileScan, type Physical, type PhysicalPlan } from "../../plan/physical.js";
import { pushedFilterText } from "../../plan/text/pushed-filters.js";
import { nodesOf } from "../../plan/tree.js";
import { FORMATS } from "../../sources/formats.js";
import type { OperatorFacts, SourceFacts } from "../../records/facts.js";

const bucketInName = (path: string): string | undefined => /^part-.*_(\d{5})\.c\d{3}/.exec(basename(path))?.[1];

const namesIn = (expressions: readonly Expression[]): string[] => [
  ...new Set(references(expressions).map(({ name }) => name)),
];

const columnsTested = (filters: readonly Expression[]): string[] =>
  namesIn(filters.filter((test) => !isCall(test, "isnotnull")));

function fileFacts({ table: { files, source }, filters, partitionFilters, buckets }: FileScan): SourceFacts {
  const bucketing = source.table?.bucketing;
  // Spelling out a set of keys just to learn that it is pushed would take long.
  const pushed = filters.filter((test) => test.kind === "inSet" || pushedFilterText(test));
  return {
    kind: "source",
    format: source.format,
    filteredColumns: columnsTested([...pushed, ...partitionFilters]),
    files: files.length,
    bytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
    places: new Set(files.map(({ path }) => `${dirname(path)}/${bucketInName(path)}`)).size,
    isSplittable: files.every(({ path }) => FORMATS[source.format].isSplittable(path, source.options)),
    buckets: bucketing && { ...bucketing, isUsed: !!buckets?.isUsed, isTurnedOff: !!buckets?.isTurnedOff },
    hasUnknownBuckets: !bucketing && files.some(({ path }) => bucketInName(path)),
  };
}

const NO_FILES = { files: 0, bytes: 0, places: 0, isSplittable: false, hasUnknownBuckets: false };

function udfFilterFacts({ condition, child }: Physical<"Filter">): OperatorFacts | undefined {
  const tested = idsOf(references([condition]));
  const udfs = nodesOf(child).flatMap((node) =>
    node.kind === "BatchEvalJS" ? node.added.filter(({ id }) => tested.has(id)) : [],
  );
  return udfs.length > 0 ? { kind: "udfFilter", columns: namesIn(udfs) } : undefined;
}

export function factsOf(node: PhysicalPlan, childPartitions: number): OperatorFacts | undefined {
  if (isAggregate(node)) return { kind: "aggregate", isPartial: !node.needs };
  if (isJoin(node)) {
    const mayBroadcast = SIDES.filter((side) => !needsAllOfOther(node.type, side));
    return { kind: "join", mayBroadcast, ignoredHints: node.ignoredHints ?? [] };
  }
  switch (node.kind) {
    case "FileScan":
      return fileFacts(node);
    case "JDBCScan":
      return { kind: "source", format: "jdbc", filteredColumns: columnsTested(node.filters), ...NO_FILES };
    case "InMemoryTableScan":
      return { kind: "cache", id: node.stored.id };
    case "Window":
      return { kind: "window", isPartitioned: node.keys.length > 0 };
    case "Coalesce":
      return { kind: "coalesce", partitionsBefore: childPartitions };
    case "Filter":
      return udfFilterFacts(node);
    case "RDDStep":
      return node.rddId !== undefined && "fn" in node.operator ? { kind: "rddFunction", rddId: node.rddId } : undefined;
    default:
      return undefined;
  }
}
