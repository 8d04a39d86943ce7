import { axis, figureOutput, formatNumber, plotlyText, shorten } from "./figure.js";
import type { Output } from "./output.js";
import { PALETTE } from "./palette.js";

export interface Bar {
  label: string;
  value: number;
  /** The ends of the spread, drawn as a whisker. */
  low?: number;
  high?: number;
  /** Shown beside the bar in place of the bare value. */
  text?: string;
}

export interface BarChart {
  title: string;
  valueAxis: string;
  categoryAxis?: string;
  orientation: "horizontal" | "vertical";
  bars: readonly Bar[];
}

/** Up to this many bars, each has its own tick, caption and line of text. */
const FEW_BARS = 24;
const MOST_TICKS = 20;
const LABEL_LENGTH = 48;
const TEXT_WIDTH = 30;
const SPARKS_PER_LINE = 100;

const caption = (bar: Bar): string => bar.text ?? formatNumber(bar.value);
const tip = (bar: Bar): number => Math.max(bar.value, bar.high ?? bar.value);
// Differences of floats have long tails, which only make the notebook bigger.
const trim = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(6)));

/** A bar chart. Bars stand at positions 0, 1, 2…, so labels that repeat or look like numbers stay separate. */
export function barChart(chart: BarChart): Output {
  const { title, bars } = chart;
  const broken = bars.find(({ value, low = 0, high = 0 }) => ![value, low, high].every(Number.isFinite));
  if (broken) throw new RangeError(`Bar "${broken.label}" of the chart "${title}" needs finite numbers.`);

  const horizontal = chart.orientation === "horizontal";
  const along = horizontal ? "x" : "y";
  const across = horizontal ? "y" : "x";
  const captioned = horizontal || bars.length <= FEW_BARS;
  const ticks = tickPositions(bars.length, captioned);

  const barTrace = {
    type: "bar",
    orientation: horizontal ? "h" : "v",
    [along]: bars.map((bar) => trim(bar.value)),
    [`error_${along}`]: spread(bars),
    marker: { color: PALETTE[0] },
    hovertext: bars.map((bar) => plotlyText(`${bar.label}: ${caption(bar)}`)),
    hoverinfo: "text",
  };
  // Captions are a trace of their own so that they clear the whiskers.
  const captionTrace = {
    type: "scatter",
    mode: "text",
    [along]: bars.map((bar) => trim(Math.max(0, tip(bar)))),
    [across]: bars.map((_, position) => position),
    text: bars.map((bar) => (horizontal ? "  " : "") + plotlyText(caption(bar))),
    textposition: horizontal ? "middle right" : "top center",
    cliponaxis: false,
    hoverinfo: "skip",
  };

  const padding = Math.max(0, horizontal ? 0 : (4 - bars.length) / 2) + 0.6;
  const categoryRange = [-padding, bars.length - 1 + padding];
  const longestCaption = Math.max(0, ...bars.map((bar) => caption(bar).length));
  return figureOutput({
    title,
    height: horizontal ? 120 + 36 * Math.max(1, bars.length) : 340,
    traces: captioned ? [barTrace, captionTrace] : [barTrace],
    layout: {
      showlegend: false,
      bargap: bars.length > 100 ? 0 : 0.25,
      hovermode: across,
      ...(horizontal && { margin: { l: 20, r: Math.min(260, 20 + 7 * longestCaption), t: 50, b: 40 } }),
      [`${along}axis`]: axis(chart.valueAxis, { range: valueRange(bars, horizontal ? 1.02 : 1.12) }),
      [`${across}axis`]: axis(chart.categoryAxis, {
        range: horizontal ? categoryRange.reverse() : categoryRange,
        tickvals: ticks,
        ticktext: ticks.map((position) => plotlyText(shorten(bars[position].label, LABEL_LENGTH))),
        ticklabelstandoff: 6,
        showgrid: false,
        zeroline: false,
      }),
    },
    lines: [chart.valueAxis, ...(captioned ? textBars(bars) : sparklines(bars))],
  });
}

function tickPositions(count: number, everyBar: boolean): number[] {
  const roundStep = [2, 5, 10, 20, 50].find((each) => count / each <= MOST_TICKS) ?? Math.ceil(count / MOST_TICKS);
  const step = everyBar ? 1 : roundStep;
  return Array.from({ length: Math.ceil(count / step) }, (_, index) => index * step);
}

function valueRange(bars: readonly Bar[], headroom: number): number[] {
  const lowest = bars.reduce((least, bar) => Math.min(least, bar.value, bar.low ?? 0), 0);
  const highest = bars.reduce((most, bar) => Math.max(most, tip(bar)), 0);
  return [trim(lowest * headroom), trim(highest * headroom) || 1];
}

function spread(bars: readonly Bar[]): object | undefined {
  if (bars.every((bar) => bar.low === undefined && bar.high === undefined)) return undefined;
  return {
    type: "data",
    array: bars.map(({ value, high = value }) => trim(high - value)),
    arrayminus: bars.map(({ value, low = value }) => trim(value - low)),
    color: PALETTE[1],
    thickness: 2,
    width: 4,
  };
}

function textBars(bars: readonly Bar[]): string[] {
  const labels = bars.map((bar) => shorten(bar.label, LABEL_LENGTH));
  const labelWidth = Math.max(0, ...labels.map((label) => label.length));
  const largest = Math.max(0, ...bars.map((bar) => bar.value));
  return bars.map((bar, index) => {
    const { value, low = value, high = value } = bar;
    const blocks = "█".repeat(value > 0 ? Math.ceil((value / largest) * TEXT_WIDTH) : 0);
    const range = low === high ? "" : ` (${formatNumber(low)} to ${formatNumber(high)})`;
    return `${labels[index].padEnd(labelWidth)}  ${blocks} ${caption(bar)}${range}`;
  });
}

function sparklines(bars: readonly Bar[]): string[] {
  const largest = bars.reduce((best, bar) => (bar.value > best.value ? bar : best));
  const smallest = bars.reduce((best, bar) => (bar.value < best.value ? bar : best));
  const sparks = bars.map(({ value }) => "·▁▂▃▄▅▆▇█"[value > 0 ? Math.ceil((value / largest.value) * 8) : 0]).join("");
  return [
    ...(sparks.match(new RegExp(`.{1,${SPARKS_PER_LINE}}`, "g")) ?? []),
    `${bars.length} bars, from ${caption(smallest)} (${smallest.label}) to ${caption(largest)} (${largest.label})`,
  ];
}
