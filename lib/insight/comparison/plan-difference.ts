import { diffArrays } from "diff";
import type { JobRecord } from "../../records/job.js";
import type { OperatorRole } from "../../records/roles.js";
import { shorten } from "../display/figure.js";
import { html, type Html, type Output } from "../display/index.js";
import { graphOf, type GraphNode } from "../job/graph.js";
import { outlineOf, reusedText, type OutlineLine } from "../job/outline.js";

const MOST_LINES = 40;
const LONGEST_DETAIL = 70;

/** A changed line has a sign as well as a colour, so that either is enough to tell. */
const SIGNS = { removed: "-", added: "+", kept: " " };
const TINTS = { removed: "rgba(230,159,0,0.3)", added: "rgba(86,180,233,0.3)", kept: "transparent" };

/** Operators that come and go with almost any change, and that a summary leaves out. */
const MINOR_ROLES: readonly (OperatorRole | undefined)[] = ["shuffleRead", "adaptiveRead", "project"];

interface PlanLine {
  /** The branches shift whenever an operator above comes or goes, so lines are compared without them. */
  readonly branches: string;
  readonly text: string;
  /** What the summary counts the line as. Absent for a minor operator. */
  readonly countsAs?: string;
}

interface Line extends PlanLine {
  readonly change: keyof typeof SIGNS;
}

const nameOf = ({ kind, name }: GraphNode): string => (kind === "skipped" ? "Skipped stage" : name);

function planLineOf({ branches, node, isReused }: OutlineLine): PlanLine {
  if (isReused) return { branches, text: reusedText(node), countsAs: reusedText(node) };
  const name = nameOf(node);
  const text = node.detail ? `${name}: ${shorten(node.detail, LONGEST_DETAIL)}` : name;
  return { branches, text, countsAs: MINOR_ROLES.includes(node.role) ? undefined : name };
}

function planLines(jobs: readonly JobRecord[]): PlanLine[] {
  return jobs.flatMap((job) => [
    { branches: "", text: `Job: ${job.action}`, countsAs: "Job" },
    ...outlineOf(graphOf(job), true).map(planLineOf),
  ]);
}

function linesOf(before: PlanLine[], after: PlanLine[]): Line[] {
  const runs = diffArrays(before, after, { comparator: (a, b) => a.text === b.text });
  return runs.flatMap(({ added, removed, value }) => {
    let change: Line["change"] = "kept";
    if (added) change = "added";
    if (removed) change = "removed";
    return value.map((line) => ({ ...line, change }));
  });
}

const GAINS = { removed: -1, added: 1, kept: 0 };

/** The change in words, such as `loses 2 × Exchange; it gains BroadcastExchange`. */
function summaryOf(lines: readonly Line[]): string {
  const gains = new Map<string, number>();
  for (const { change, countsAs } of lines) {
    if (countsAs) gains.set(countsAs, (gains.get(countsAs) ?? 0) + GAINS[change]);
  }
  const lost: string[] = [];
  const gained: string[] = [];
  for (const [name, gain] of gains) {
    const counted = Math.abs(gain) > 1 ? `${Math.abs(gain)} × ${name}` : name;
    if (gain < 0) lost.push(counted);
    if (gain > 0) gained.push(counted);
  }
  const clauses: string[] = [];
  if (lost.length > 0) clauses.push(`loses ${lost.join(", ")}`);
  if (gained.length > 0) clauses.push(`gains ${gained.join(", ")}`);
  return clauses.join("; it ") || "differs in its details";
}

type Labelled = readonly [label: string, jobs: readonly JobRecord[]];

/** How the plans that ran differ from those of the first variant. */
export function planDifferenceOutput([[baseLabel, baseJobs], ...others]: readonly Labelled[]): Output {
  const base = planLines(baseJobs);
  const parts = others.map(([label, jobs]): { text: string; html: Html } => {
    const lines = linesOf(base, planLines(jobs));
    if (lines.every(({ change }) => change === "kept")) {
      const text = `"${label}" runs the same operators as "${baseLabel}".`;
      return { text, html: html`<div>${text}</div>` };
    }
    const heading = `Against "${baseLabel}", the plan of "${label}" ${summaryOf(lines)}.`;
    const shown: Line[] =
      lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), { change: "kept", branches: "", text: "…" }] : lines;
    const signed = ({ change, branches, text }: Line): string => `${SIGNS[change]} ${branches}${text}`;
    const tinted = shown.map(
      (line) => html`<div style="min-width:max-content;background-color:${TINTS[line.change]}">${signed(line)}</div>`,
    );
    return {
      text: [heading, ...shown.map(signed)].join("\n"),
      html: html`<details><summary>${heading}</summary><pre tabindex="0" style="white-space:pre;overflow:auto;background-color:transparent">${tinted}</pre></details>`,
    };
  });
  return { text: parts.map(({ text }) => text).join("\n"), html: String(html`${parts.map((part) => part.html)}`) };
}
