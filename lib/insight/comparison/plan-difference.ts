import { diffArrays } from "diff";
import type { JobRecord } from "../../records/job.js";
import { treeLines } from "../../plan/text/tree-text.js";
import { shorten } from "../display/figure.js";
import { html, type Html, type Output } from "../display/index.js";
import { graphOf, treesOf } from "../job/graph.js";

const MOST_LINES = 40;
const LONGEST_DETAIL = 70;

/** A sign as well as a colour, so that either is enough. */
const SIGNS = { removed: "-", added: "+", kept: " " };
const TINTS = { removed: "rgba(230,159,0,0.3)", added: "rgba(86,180,233,0.3)", kept: "transparent" };

interface Line {
  readonly change: keyof typeof SIGNS;
  readonly text: string;
}

/** A line without the branches in front of it, which shift whenever an operator above comes or goes. */
const operatorOf = (line: string): string => line.replace(/^[\s:+-]*/, "");
const nameOf = (line: string): string => operatorOf(line).split(":")[0];

function planLines(jobs: readonly JobRecord[]): string[] {
  return jobs.flatMap((job) => {
    const trees = treesOf(graphOf(job), ({ name, detail, kind }) =>
      [kind === "skipped" ? "Skipped stage" : name, shorten(detail, LONGEST_DETAIL)].filter(Boolean).join(": "),
    );
    return treeLines({ line: `Job: ${job.action}`, children: trees });
  });
}

function linesOf(before: string[], after: string[]): Line[] {
  const changes = diffArrays(before, after, { comparator: (a, b) => operatorOf(a) === operatorOf(b) });
  return changes.flatMap(({ added, removed, value }) =>
    value.map((text): Line => ({ change: added ? "added" : removed ? "removed" : "kept", text })),
  );
}

/** Such as `2 Exchange fewer; 1 BroadcastExchange more`. */
function summaryOf(lines: readonly Line[]): string {
  const gains = new Map<string, number>();
  for (const { change, text } of lines)
    gains.set(nameOf(text), (gains.get(nameOf(text)) ?? 0) + { removed: -1, added: 1, kept: 0 }[change]);
  const listed = (verb: string, sign: number): string[] => {
    const names = [...gains].filter(([name, gain]) => sign * gain > 0 && !/read$|^Project$/i.test(name));
    return names.length === 0
      ? []
      : [`${verb} ${names.map(([name, gain]) => (sign * gain > 1 ? `${sign * gain} × ${name}` : name)).join(", ")}`];
  };
  return [...listed("loses", -1), ...listed("gains", 1)].join("; it ") || "differs in its details";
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
      lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), { change: "kept", text: "…" }] : lines;
    const signed = ({ change, text }: Line): string => `${SIGNS[change]} ${text}`;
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
