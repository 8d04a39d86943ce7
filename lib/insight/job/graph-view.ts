import { graphlib, layout } from "@dagrejs/dagre";
import type { JobRecord, StageRecord } from "../../cluster/records/job.js";
import { treeLines } from "../../plan/text/tree-text.js";
import { shorten } from "../display/figure.js";
import { html, PALETTE, type Html, type Output } from "../display/index.js";
import { drawingHtml, filledBox, panel, type Box, type Drawing } from "../display/svg.js";
import { sum } from "../statistics.js";
import { plural } from "../units.js";
import { figuresOf, graphOf, nodesIn, treesOf, type GraphNode } from "./graph.js";

const NODE = { width: 300, height: 38 };
const TITLE_LENGTH = 42;
const TEXT_DETAIL_LENGTH = 60;
const LABEL = { width: 124, height: 18 };

/** Dagre keeps no room for a stage's label, so the first operators of a stage ask for it. */
const headroomOf = ({ kind, stage, inputs }: GraphNode): number =>
  kind === "operator" && !inputs.some((input) => input.kind === "operator" && input.stage === stage)
    ? LABEL.height - 4
    : 0;

/** More would make a picture several screens high. */
const MOST_NODES_DRAWN = 60;

const STYLES = {
  operator: { fill: "#33566e", ink: "#fff" },
  exchange: { fill: PALETTE[1], ink: "#000" },
  skipped: { fill: "#c9c9c9", ink: "#000" },
};

/** Dagre places a box by its centre. */
const cornered = ({ x, y, width, height }: Box): Box => ({ x: x - width / 2, y: y - height / 2, width, height });

function nodeShape(node: GraphNode, box: Box, totalTime: number): Html {
  const { fill, ink } = STYLES[node.kind];
  const name = node.kind === "exchange" ? `⇄ ${node.name}` : node.name;
  const detail = shorten(
    node.detail.replace(/^(hash|range)partitioning/, "$1"),
    Math.max(8, TITLE_LENGTH - name.length),
  );
  const share = node.time / totalTime || 0;
  return filledBox(box, fill, [
    html`<g fill="${ink}"><text x="8" y="15"><tspan font-weight="700">${name}</tspan> ${detail}</text><text x="8" y="30" font-size="11">${figuresOf(node).join(" · ")}</text></g>`,
    html`<rect y="35" width="${(100 * share).toFixed(1)}%" height="3" fill="${node.kind === "exchange" ? "#000" : PALETTE[4]}"/>`,
  ]);
}

const stageLabel = ({ id, metrics: { numTasks } }: StageRecord): string =>
  `Stage ${id}${numTasks > 0 ? ` · ${plural(numTasks, "task")}` : ""}`;

function stageShapes(stage: StageRecord, box: Box): Html {
  const label = html`<text x="6" y="13" font-size="11" fill="#fff">${stageLabel(stage)}</text>`;
  return html`${panel(box)}${filledBox({ x: box.x, y: box.y, ...LABEL }, "#666", label)}`;
}

function draw(nodes: readonly GraphNode[]): Omit<Drawing, "description"> {
  const graph = new graphlib.Graph({ compound: true });
  graph.setGraph({ ranksep: 14, nodesep: 12, edgesep: 8, marginx: 2, marginy: 2 }).setDefaultEdgeLabel(() => ({}));
  const keyOf = (node: GraphNode): string => `node ${nodes.indexOf(node)}`;
  const stages = [...new Set(nodes.flatMap(({ kind, stage }) => (kind === "operator" ? stage : [])))];
  for (const { id } of stages) graph.setNode(`stage ${id}`, {});
  for (const node of nodes.toReversed()) {
    graph.setNode(keyOf(node), { width: NODE.width, height: NODE.height + headroomOf(node) });
    if (node.kind === "operator") graph.setParent(keyOf(node), `stage ${node.stage.id}`);
  }
  for (const node of nodes) for (const input of node.inputs.toReversed()) graph.setEdge(keyOf(input), keyOf(node));
  layout(graph);

  function boxOf(node: GraphNode): Box {
    const { x, y } = cornered(graph.node(keyOf(node)));
    return { x, y: y + headroomOf(node), ...NODE };
  }
  const lines = nodes.flatMap((node) =>
    node.inputs.map((input) => {
      const [from, to] = [boxOf(input), boxOf(node)];
      const bends: { x: number; y: number }[] = graph.edge(keyOf(input), keyOf(node)).points.slice(1, -1);
      // Straight down for as long as it can go, and into the nearer side of the box.
      const x = bends.at(-1)?.x ?? from.x + from.width / 2;
      const end = { x: Math.min(Math.max(x, to.x + 40), to.x + to.width - 40), y: to.y };
      const points = [{ x: from.x + from.width / 2, y: from.y + from.height }, ...bends, { ...end, y: end.y - 7 }, end];
      return html`<polyline points="${points.map((point) => `${Math.round(point.x)},${Math.round(point.y)}`).join(" ")}"/>`;
    }),
  );
  const totalTime = sum(nodes.map(({ time }) => time || 0));
  const { width = 0, height = 0 } = graph.graph();
  const shapes = [
    html`<marker id="a" markerWidth="5" markerHeight="5" refX="4" refY="2.5" orient="auto"><path d="M0 0 4 2.5 0 5z" fill="#888"/></marker>`,
    html`<g fill="none" stroke="#888" stroke-width="1.5" marker-end="url(#a)">${lines}</g>`,
    ...stages.map((stage) => stageShapes(stage, cornered(graph.node(`stage ${stage.id}`)))),
    ...nodes.map((node) => nodeShape(node, boxOf(node), totalTime)),
  ];
  return { width, height, shapes };
}

/** The plan that ran, cut into stages, with the rows, bytes and time of each operator. */
export function graphOutput(job: JobRecord): Output {
  const roots = graphOf(job);
  const nodes = nodesIn(roots);
  const lineOf = (node: GraphNode): string => {
    const endsStage = node.kind === "exchange" || roots.includes(node);
    const title = `${node.name} ${shorten(node.detail, TEXT_DETAIL_LENGTH)}`.trimEnd();
    return `${endsStage ? `[${stageLabel(node.stage)}] ` : ""}${title}  (${figuresOf(node).join(", ")})`;
  };
  const text = treesOf(roots, lineOf).flatMap(treeLines).join("\n");
  if (nodes.length > MOST_NODES_DRAWN)
    return {
      text,
      html: String(
        html`<details><summary>${plural(nodes.length, "operator")}, too many to draw</summary><pre>${text}</pre></details>`,
      ),
    };
  const description = `The plan of job ${job.id}: ${nodes
    .toReversed()
    .map(({ name }) => name)
    .join(", ")}`;
  return { text, html: String(drawingHtml({ ...draw(nodes), description })) };
}
