import { noMetrics, type Metrics } from "../records/metrics.js";
import type { JobRecord, OperatorRecord, StageProgress, StageRecord } from "../records/job.js";
import { treeLines, type TextTree } from "../plan/text/tree-text.js";
import type { PlanNode, Progress } from "./messages.js";

// Spark reports the operators of a query with their SQL metrics, and the number of tasks. It reports no single task, and for a
// write no operators. Whatever it leaves out is NaN.

const UNREPORTED = Object.fromEntries(
  ["numStages", "numTasks", ...Object.keys(noMetrics())].map((name) => [name, NaN]),
) as unknown as Metrics;

interface Node {
  readonly name: string;
  readonly metrics: NonNullable<PlanNode["executionMetrics"]>;
  readonly children: readonly Node[];
}

const WRAPPER = /^(WholeStageCodegen|InputAdapter|AdaptiveSparkPlan|ColumnarToRow|\w+QueryStage)/;
const isExchange = ({ name }: Node): boolean => name === "Exchange" || name === "BroadcastExchange";
const isCache = ({ name }: Node): boolean => /^InMemoryTableScan|^Scan In-memory/.test(name);
const isSource = ({ name }: Node): boolean => /^(Scan (?!ExistingRDD|OneRowRelation)|BatchScan|Range)/.test(name);

/** NaN if the operator has no such metric. One that no task touched is -1. */
const metricOf = ({ metrics }: Node, name: string): number =>
  name in metrics ? Math.max(0, Number(metrics[name].value ?? 0)) : NaN;

/** The nodes come parents first, each with its parent's id. An id comes again where a plan is reused. */
function treeOf(reported: readonly PlanNode[]): Node | undefined {
  const top: Node[] = [];
  const childrenById = new Map<string | undefined, Node[]>();
  for (const { name, planId, parent, executionMetrics: metrics = {} } of reported) {
    const siblings = childrenById.get(parent) ?? top;
    const children: Node[] = WRAPPER.test(name) ? siblings : [];
    if (children !== siblings) siblings.push({ name: name.trim(), metrics, children });
    childrenById.set(planId, children);
  }
  return top[0];
}

const textTree = ({ name, children }: Node): TextTree => ({ line: name, children: children.map(textTree) });

/** `writers` are the nodes whose shuffles count as written, and `readers` those whose shuffles count as read. */
function countersOf(nodes: readonly Node[], writers: readonly Node[], readers: readonly Node[]): Metrics {
  const total = (among: readonly Node[], ...names: string[]): number =>
    among.reduce((sum, node) => names.reduce((more, name) => more + (metricOf(node, name) || 0), sum), 0);
  const caches = nodes.filter(isCache);
  const sources = nodes.filter((node) => isSource(node) && !caches.includes(node));
  // What it took to fill a cache is in no plan that Spark reports, so with one the totals could be short.
  const whole = (value: number): number => (caches.length > 0 ? NaN : value);
  return {
    ...UNREPORTED,
    recordsRead: whole(total(sources, "numOutputRows")),
    filesRead: whole(total(sources, "numFiles")),
    cachedRecordsRead: total(caches, "numOutputRows"),
    shuffleRecordsWritten: total(writers, "shuffleRecordsWritten"),
    shuffleBytesWritten: total(writers, "shuffleBytesWritten"),
    shuffleRecordsRead: total(readers, "recordsRead"),
    shuffleTotalBytesRead: total(readers, "localBytesRead", "remoteBytesRead"),
    shuffleTotalBlocksFetched: total(readers, "localBlocksFetched", "remoteBlocksFetched"),
    memoryBytesSpilled: total(nodes, "spillSize"),
  };
}

const TIMES = ["aggTime", "sortTime", "scanTime", "buildTime"];

/** Cuts the plan at its exchanges, as the local engine does. The stages are numbered from 0, and not as in the Spark UI. */
function stagesOf(root: Node): StageRecord[] {
  const stages: StageRecord[] = [];

  function stageUnder(top: Node, exchange?: Node): number {
    const operators: OperatorRecord[] = [];
    const [nodes, read]: Node[][] = [[], []];
    function add(node: Node): number {
      const plain = { detail: "", outputBytes: NaN, time: NaN, inputs: [] };
      if (isExchange(node)) {
        const isShuffle = node.name === "Exchange";
        read.push(node);
        const outputRows = metricOf(node, isShuffle ? "recordsRead" : "numOutputRows");
        const name = isShuffle ? "ShuffleQueryStage" : "BroadcastQueryStage";
        return operators.push({ ...plain, name, outputRows, fromStage: stageUnder(node.children[0], node) }) - 1;
      }
      nodes.push(node);
      const inputs = node.children.map(add);
      const timeName = TIMES.find((name) => name in node.metrics) ?? "";
      // These hand on every row, and Spark does not count them again.
      const keepsRows = /^(Project|Sort|Window|AQEShuffleRead|Coalesce)$/.test(node.name);
      const outputRows = keepsRows ? operators[inputs[0]].outputRows : metricOf(node, "numOutputRows");
      return operators.push({ ...plain, name: node.name, outputRows, time: metricOf(node, timeName), inputs }) - 1;
    }
    add(top);
    const kind = !exchange ? "result" : exchange.name === "Exchange" ? "shuffle" : "broadcast";
    const counters = countersOf(nodes, exchange ? [...nodes, exchange] : nodes, [...nodes, ...read]);
    const stage = {
      id: stages.length,
      kind,
      ...(exchange?.name === "Exchange" && { exchange: `into ${metricOf(exchange, "numPartitions")}` }),
      parents: operators.flatMap(({ fromStage }) => fromStage ?? []),
      start: NaN,
      end: NaN,
      operators,
      tasks: [],
      metrics: {
        ...counters,
        resultSize: exchange?.name === "BroadcastExchange" ? metricOf(exchange, "dataSize") : exchange ? 0 : NaN,
      },
    } as const;
    return stages.push(stage) - 1;
  }

  stageUnder(root);
  return stages;
}

export function stageProgress({ stages = [], numInflightTasks = "0" }: Progress): StageProgress[] {
  let inFlight = Number(numInflightTasks);
  // Spark gives the running tasks of all stages as one number, and runs the earliest stage's first.
  return stages
    .map(({ stageId = 0, numTasks = 0, numCompletedTasks = 0, done }) => ({
      id: Number(stageId),
      tasks: Number(numTasks),
      finished: Number(numCompletedTasks),
      done,
    }))
    .sort((a, b) => a.id - b.id)
    .map(({ done, ...stage }) => {
      const running = done ? 0 : Math.min(inFlight, stage.tasks - stage.finished);
      inFlight -= running;
      return { ...stage, running };
    })
    .filter(({ finished, running }) => finished + running > 0);
}

function taskCounters(planned: number, { stages = [], numInflightTasks }: Progress = {}): Partial<Metrics> {
  const ran = stages.filter(({ numCompletedTasks }) => Number(numCompletedTasks) > 0);
  // The last report may have been made before Spark's own listeners had heard of the last tasks or stages.
  if (ran.length < Math.max(1, planned) || Number(numInflightTasks) > 0 || !ran.every(({ done }) => done)) return {};
  const total = (name: "numCompletedTasks" | "inputBytesRead"): number =>
    ran.reduce((sum, stage) => sum + Number(stage[name] ?? 0), 0);
  return { numStages: ran.length, numTasks: total("numCompletedTasks"), bytesRead: total("inputBytesRead") };
}

export interface Report extends Pick<JobRecord, "id" | "action" | "status" | "duration"> {
  readonly nodes: readonly PlanNode[];
  readonly progress?: Progress;
  /** Of the Arrow batches that came back. */
  readonly resultSize: number;
}

/** The filter that throws a profile's rows away is no part of the query. Spark pushes it below projections. */
function withoutProbe(node: Node): Node {
  if (node.name === "Project") return { ...node, children: node.children.map(withoutProbe) };
  return node.name === "Filter" ? node.children[0] : node;
}

export function jobRecord({ nodes, progress, resultSize: received, ...job }: Report): JobRecord {
  const reported = treeOf(nodes);
  const isProfile = job.action === "profile";
  const root = reported && isProfile ? withoutProbe(reported) : reported;
  const resultSize = isProfile ? 0 : received;
  const all = (node: Node): Node[] => [node, ...node.children.flatMap(all)];
  const stages = (root ? stagesOf(root) : []).map((stage) =>
    stage.kind === "result" ? { ...stage, metrics: { ...stage.metrics, resultSize } } : stage,
  );
  const tasks = taskCounters(stages.length, progress);
  const nodesRun = root ? all(root) : [];
  // Stages beyond those of the plan may have filled a cache, with shuffles that go unreported.
  const isWhole = !nodesRun.some(isCache) || (tasks.numStages ?? Infinity) <= stages.length;
  const counters = countersOf(nodesRun, nodesRun, nodesRun);
  const known = !root
    ? UNREPORTED
    : isWhole
      ? counters
      : { ...UNREPORTED, cachedRecordsRead: counters.cachedRecordsRead };
  return {
    ...job,
    plan: root
      ? treeLines(textTree(root)).join("\n")
      : "Spark reported no plan for this job. Call explain() on the DataFrame.",
    executors: NaN,
    stages,
    skippedStages: [],
    tasks: [],
    metrics: { ...known, ...tasks, resultSize },
  };
}
