import { noMetrics, type Metrics } from "../records/metrics.js";
import type { JobRecord, OperatorRecord, StageProgress, StageRecord } from "../records/job.js";
import { treeLines, type TextTree } from "../plan/text/tree-text.js";
import type { PlanNode, Progress } from "./messages.js";
import { sumOf } from "../values/sum.js";
import { roleOfSparkOperator, type OperatorRole } from "../records/roles.js";

// Spark reports the operators of a query with their SQL metrics, and the number of tasks. It reports no single task,
// and for a write no operators. Whatever it leaves out is NaN.

const UNREPORTED = Object.fromEntries(
  ["numStages", "numTasks", ...Object.keys(noMetrics())].map((name) => [name, NaN]),
) as unknown as Metrics;

interface Node {
  readonly name: string;
  readonly role: OperatorRole;
  readonly metrics: NonNullable<PlanNode["executionMetrics"]>;
  readonly children: readonly Node[];
}

/** Nodes of Spark's plan that only wrap another, and that a record leaves out. */
const WRAPPER = /^(WholeStageCodegen|InputAdapter|AdaptiveSparkPlan|ColumnarToRow|\w+QueryStage)/;
const isExchange = ({ name }: Node): boolean => name === "Exchange" || name === "BroadcastExchange";
const isCache = ({ role }: Node): boolean => role === "cacheRead";
const isSource = ({ role }: Node): boolean => role === "scan" || role === "range";

/** NaN if the operator has no such metric. Spark sends -1 for a metric that no task touched, which becomes 0. */
const metricOf = ({ metrics }: Node, name: string): number =>
  name in metrics ? Math.max(0, Number(metrics[name].value ?? 0)) : NaN;

/** The nodes come parents first, each with its parent's id. An id comes again where a plan is reused. */
function treeOf(reported: readonly PlanNode[]): Node | undefined {
  const top: Node[] = [];
  const childrenById = new Map<string | undefined, Node[]>();
  for (const { name, planId, parent, executionMetrics: metrics = {} } of reported) {
    const siblings = childrenById.get(parent) ?? top;
    const children: Node[] = WRAPPER.test(name) ? siblings : [];
    if (children !== siblings)
      siblings.push({ name: name.trim(), role: roleOfSparkOperator(name.trim()), metrics, children });
    childrenById.set(planId, children);
  }
  return top[0];
}

const textTree = ({ name, children }: Node): TextTree => ({ line: name, children: children.map(textTree) });

/** `writers` are the nodes whose shuffles count as written, and `readers` those whose shuffles count as read. */
function countersOf(nodes: readonly Node[], writers: readonly Node[], readers: readonly Node[]): Metrics {
  const total = (among: readonly Node[], ...names: string[]): number =>
    sumOf(among, (node) => sumOf(names, (name) => metricOf(node, name) || 0));
  const caches = nodes.filter(isCache);
  const sources = nodes.filter(isSource);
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

/** The metrics in which Spark gives the time of one operator alone. Most operators have none. */
const TIMES = ["aggTime", "sortTime", "scanTime", "buildTime"];

/** These operators hand on every row, and Spark does not count the rows again. */
const KEEPS_ROWS: readonly OperatorRole[] = ["project", "sort", "window", "adaptiveRead", "coalesce"];

/** The operator that takes an exchange's place in the stage above it, under the name that the local engine uses. */
function readerOf(exchange: Node, fromStage: number): OperatorRecord {
  const isShuffle = exchange.name === "Exchange";
  return {
    name: isShuffle ? "ShuffleQueryStage" : "BroadcastQueryStage",
    role: isShuffle ? "shuffleRead" : "broadcastRead",
    detail: "",
    outputRows: metricOf(exchange, isShuffle ? "recordsRead" : "numOutputRows"),
    outputBytes: NaN,
    time: NaN,
    inputs: [],
    fromStage,
  };
}

/** `earlier` are the operators of the stage so far, and `inputs` are positions among them. */
function operatorOf(node: Node, inputs: readonly number[], earlier: readonly OperatorRecord[]): OperatorRecord {
  const { name, role, metrics } = node;
  const outputRows = KEEPS_ROWS.includes(role) ? earlier[inputs[0]].outputRows : metricOf(node, "numOutputRows");
  const timeName = TIMES.find((each) => each in metrics) ?? "";
  return { name, role, detail: "", outputRows, outputBytes: NaN, time: metricOf(node, timeName), inputs };
}

/** Where the rows of a stage go: to the exchange above it, or with none to the driver. */
function endingOf(exchange?: Node): Pick<StageRecord, "kind" | "exchange"> & { resultSize: number } {
  if (!exchange) return { kind: "result", resultSize: NaN };
  if (exchange.name === "BroadcastExchange") return { kind: "broadcast", resultSize: metricOf(exchange, "dataSize") };
  return { kind: "shuffle", exchange: `into ${metricOf(exchange, "numPartitions")}`, resultSize: 0 };
}

/**
 * Cuts the plan at its exchanges, as the local engine does. The stages are numbered from 0, and not as in the Spark UI.
 */
function stagesOf(root: Node): StageRecord[] {
  const stages: StageRecord[] = [];

  /** Records the stage whose last operator is `top`, after the stages that it reads, and gives its id. */
  function addStage(top: Node, exchange?: Node): number {
    const operators: OperatorRecord[] = [];
    const nodes: Node[] = [];
    const exchangesRead: Node[] = [];

    function addOperator(node: Node): number {
      if (isExchange(node)) {
        exchangesRead.push(node);
        const fromStage = addStage(node.children[0], node);
        operators.push(readerOf(node, fromStage));
      } else {
        nodes.push(node);
        const inputs = node.children.map(addOperator);
        operators.push(operatorOf(node, inputs, operators));
      }
      return operators.length - 1;
    }

    addOperator(top);
    const { resultSize, ...ending } = endingOf(exchange);
    const counters = countersOf(nodes, exchange ? [...nodes, exchange] : nodes, [...nodes, ...exchangesRead]);
    const id = stages.length;
    stages.push({
      id,
      ...ending,
      parents: operators.flatMap(({ fromStage }) => fromStage ?? []),
      start: NaN,
      end: NaN,
      operators,
      tasks: [],
      metrics: { ...counters, resultSize },
    });
    return id;
  }

  addStage(root);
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
    sumOf(ran, (stage) => Number(stage[name] ?? 0));
  return { numStages: ran.length, numTasks: total("numCompletedTasks"), bytesRead: total("inputBytesRead") };
}

export interface Report extends Pick<JobRecord, "id" | "action" | "status" | "duration"> {
  readonly nodes: readonly PlanNode[];
  readonly progress?: Progress;
  /** The bytes of the Arrow batches that came back. */
  readonly resultSize: number;
}

/** The filter that throws a profile's rows away is no part of the query. Spark pushes it below projections. */
function withoutProbe(node: Node): Node {
  if (node.name === "Project") return { ...node, children: node.children.map(withoutProbe) };
  return node.name === "Filter" ? node.children[0] : node;
}

const nodesFrom = (node: Node): Node[] => [node, ...node.children.flatMap(nodesFrom)];

function jobCounters(root: Node, stagesPlanned: number, stagesRun = Infinity): Metrics {
  const nodes = nodesFrom(root);
  const counters = countersOf(nodes, nodes, nodes);
  // Stages beyond those of the plan may have filled a cache, with shuffles that go unreported.
  const mayBeShort = nodes.some(isCache) && stagesRun > stagesPlanned;
  return mayBeShort ? { ...UNREPORTED, cachedRecordsRead: counters.cachedRecordsRead } : counters;
}

export function jobRecord({ nodes, progress, resultSize: received, ...job }: Report): JobRecord {
  const reported = treeOf(nodes);
  const isProfile = job.action === "profile";
  const root = reported && isProfile ? withoutProbe(reported) : reported;
  const resultSize = isProfile ? 0 : received;
  const stages = (root ? stagesOf(root) : []).map((stage) =>
    stage.kind === "result" ? { ...stage, metrics: { ...stage.metrics, resultSize } } : stage,
  );
  const tasks = taskCounters(stages.length, progress);
  const known = root ? jobCounters(root, stages.length, tasks.numStages) : UNREPORTED;
  return {
    ...job,
    plan: root
      ? treeLines(textTree(root)).join("\n")
      : "Spark reported no plan for this job. Call explain() on the DataFrame.",
    executors: NaN,
    source: "connect",
    stages,
    skippedStages: [],
    tasks: [],
    metrics: { ...known, ...tasks, resultSize },
  };
}
