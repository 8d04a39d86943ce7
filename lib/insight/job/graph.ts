import { lastOperator, type JobRecord, type OperatorRecord, type StageRecord } from "../../records/job.js";
import type { TextTree } from "../../plan/text/tree-text.js";
import { sum } from "../../values/sum.js";
import { formatDuration, formatSize, plural } from "../units.js";

/** An operator as the job view shows it. */
export interface GraphNode {
  readonly name: string;
  readonly detail: string;
  readonly rows: number;
  readonly bytes: number;
  readonly time: number;
  /** An exchange lies between stages, though its time is that of the `stage` which wrote it. */
  readonly kind: "operator" | "exchange" | "skipped";
  readonly stage: StageRecord;
  readonly inputs: readonly GraphNode[];
}

type Figures = Pick<GraphNode, "name" | "detail" | "rows" | "bytes">;

/** Where a stage's rows went, if anywhere. */
function endingOf(stage: StageRecord, action: string): Figures | undefined {
  const { kind, metrics, exchange = "" } = stage;
  const rows = kind === "shuffle" ? metrics.shuffleRecordsWritten : lastOperator(stage).outputRows;
  if (kind === "shuffle") return { name: "Exchange", detail: exchange, rows, bytes: metrics.shuffleBytesWritten };
  if (kind === "broadcast") return { name: "BroadcastExchange", detail: "", rows, bytes: metrics.resultSize };
  if (kind === "sample")
    return { name: "Sample", detail: "keys, to choose the ranges", rows, bytes: metrics.resultSize };
  if (metrics.filesWritten > 0)
    return { name: "Write", detail: plural(metrics.filesWritten, "file"), rows, bytes: metrics.bytesWritten };
  if (metrics.recordsWritten > 0) return { name: "Insert", detail: "", rows, bytes: NaN };
  return metrics.resultSize > 0
    ? { name: "To the driver", detail: action, rows, bytes: metrics.resultSize }
    : undefined;
}

/** The operators that ran, as a graph. It gives those that nothing reads, of which most jobs have one. */
export function graphOf(job: JobRecord): GraphNode[] {
  const tops = new Map<number, GraphNode>();
  const read = new Set<GraphNode>();

  function nodeOf(stage: StageRecord, operator: OperatorRecord): GraphNode {
    const { name, detail, outputRows: rows, outputBytes: bytes, time, fromStage = -1 } = operator;
    const writer = tops.get(fromStage);
    if (writer) read.add(writer);
    const inputs = [
      ...operator.inputs.map((position) => nodeOf(stage, stage.operators[position])),
      writer ?? [],
    ].flat();
    const node: GraphNode = { name, detail, rows, bytes, time, kind: "operator", stage, inputs };
    if (name === "BroadcastQueryStage" && writer) return writer;
    if (name === "ShuffleQueryStage") return { ...node, name: "Shuffle read" };
    if (name === "AQEShuffleRead" && inputs[0]?.name === "Shuffle read")
      return { ...node, time: time + inputs[0].time, inputs: inputs[0].inputs };
    const fillsCache = stage.kind === "cache" && operator === lastOperator(stage);
    return fillsCache ? { ...node, name: "Fill cache", bytes: stage.metrics.bytesCached } : node;
  }

  for (const stage of job.skippedStages) {
    const figures = {
      name: `Stage ${stage.id} (skipped)`,
      detail: stage.exchange ?? "",
      rows: NaN,
      bytes: NaN,
      time: NaN,
    };
    tops.set(stage.id, {
      ...figures,
      ...(stage.shuffle && { rows: stage.metrics.shuffleRecordsWritten, bytes: stage.metrics.shuffleBytesWritten }),
      kind: "skipped",
      stage,
      inputs: [],
    });
  }
  for (const stage of job.stages) {
    const top = nodeOf(stage, lastOperator(stage));
    const ending = endingOf(stage, job.action);
    const time = Math.max(0, stage.metrics.executorRunTime - sum(stage.operators.map((operator) => operator.time)));
    const kind = stage.kind === "shuffle" || stage.kind === "broadcast" ? "exchange" : "operator";
    tops.set(stage.id, ending ? { ...ending, time, kind, stage, inputs: [top] } : top);
  }
  return [...tops.values()].filter((top) => top.kind !== "skipped" && !read.has(top));
}

/** Each node once, after those that read it. */
export function nodesIn(roots: readonly GraphNode[]): GraphNode[] {
  const found = new Set(roots);
  for (const { inputs } of found) for (const input of inputs) found.add(input);
  return [...found];
}

/** Those of its rows, bytes and time that were measured. */
export function figuresOf({ rows, bytes, time }: GraphNode): string[] {
  const figures = [
    [rows, plural(rows, "row")],
    [bytes, formatSize(bytes)],
    [time, formatDuration(time)],
  ] as const;
  return figures.flatMap(([value, text]) => (Number.isNaN(value) ? [] : text));
}

/** The graph as trees, with a node that is read twice spelled out only once. */
export function treesOf(roots: readonly GraphNode[], lineOf: (node: GraphNode) => string): TextTree[] {
  const shown = new Set<GraphNode>();
  function treeOf(node: GraphNode): TextTree {
    if (shown.has(node)) return { line: `Reused ${node.name} ${node.detail}`.trimEnd(), children: [] };
    shown.add(node);
    return { line: lineOf(node), children: node.inputs.map(treeOf) };
  }
  return roots.map(treeOf);
}
