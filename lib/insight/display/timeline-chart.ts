import { axis, figureOutput, formatNumber, plotlyText } from "./figure.js";
import type { Output } from "./output.js";
import { PALETTE } from "./palette.js";

export interface Span {
  lane: string;
  /** Spans of one group share a colour. */
  group: string;
  /** When the span starts and ends, in milliseconds. */
  start: number;
  end: number;
  /** Shown on hover. */
  label: string;
}

export interface TimelineChart {
  title: string;
  lanes: readonly string[];
  spans: readonly Span[];
}

const TEXT_WIDTH = 60;
const TEXT_MARKS = "█▒▓░";

const toHundredths = (milliseconds: number): number => Math.round(milliseconds * 100) / 100;

/** What ran where and when: one row a lane, one bar a span. */
export function timelineChart(chart: TimelineChart): Output {
  const { title, lanes, spans } = chart;
  for (const { label, lane, start, end } of spans) {
    const where = `Span "${label}" of the chart "${title}"`;
    if (!lanes.includes(lane)) throw new RangeError(`${where} is in the unknown lane "${lane}".`);
    if (!Number.isFinite(end - start) || end < start) throw new RangeError(`${where} runs from ${start} to ${end}.`);
  }

  const groups = [...new Set(spans.map((span) => span.group))];
  const traces = groups.map((group, index) => {
    const members = spans.filter((span) => span.group === group);
    return {
      type: "bar",
      orientation: "h",
      name: plotlyText(group),
      base: members.map((span) => toHundredths(span.start)),
      x: members.map((span) => toHundredths(span.end - span.start)),
      y: members.map((span) => lanes.indexOf(span.lane)),
      hovertext: members.map((span) => plotlyText(span.label)),
      hoverinfo: "text",
      // The outline separates neighbours, and keeps a span narrower than a pixel in sight.
      marker: {
        color: `${PALETTE[index % PALETTE.length]}B0`,
        line: { color: PALETTE[index % PALETTE.length], width: 1 },
      },
    };
  });

  return figureOutput({
    title,
    height: 130 + Math.max(40 * lanes.length, 22 * Math.min(groups.length, 8)),
    traces,
    layout: {
      barmode: "overlay",
      bargap: 0.3,
      showlegend: true,
      hovermode: "closest",
      xaxis: axis("milliseconds", { rangemode: "tozero" }),
      yaxis: axis(undefined, {
        range: [lanes.length - 0.5, -0.5],
        tickvals: lanes.map((_, position) => position),
        ticktext: lanes.map(plotlyText),
        ticklabelstandoff: 6,
        showgrid: false,
        zeroline: false,
      }),
    },
    lines: textLanes(chart, groups),
  });
}

function textLanes({ lanes, spans }: TimelineChart, groups: string[]): string[] {
  const last = spans.reduce((latest, span) => Math.max(latest, span.end), 0);
  const column = (time: number): number => Math.min(TEXT_WIDTH - 1, Math.floor((time / (last || 1)) * TEXT_WIDTH));
  const mark = (group: string): string => TEXT_MARKS[groups.indexOf(group) % TEXT_MARKS.length];
  const laneWidth = Math.max(0, ...lanes.map((lane) => lane.length));

  const rows = lanes.map((lane) => {
    const cells = new Array<string>(TEXT_WIDTH).fill("·");
    for (const span of spans) {
      if (span.lane === lane) cells.fill(mark(span.group), Math.max(0, column(span.start)), column(span.end) + 1);
    }
    return `${lane.padEnd(laneWidth)}  ${cells.join("")}`;
  });
  return [...rows, [`0 to ${formatNumber(last)} ms`, ...groups.map((group) => `${mark(group)} ${group}`)].join("   ")];
}
