import { Script } from "node:vm";
import { expect, test } from "vitest";
import { barChart, timelineChart } from "../../lib/insight/display/index.js";

const bars = (list, orientation = "horizontal") =>
  barChart({ title: "Time", valueAxis: "ms", orientation, bars: list });
const span = (start, end, more = {}) => ({ lane: "a", group: "stage 0", start, end, label: "task", ...more });
const timeline = (spans) => timelineChart({ title: "Job", lanes: ["a", "b"], spans });
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test("a bar's spread becomes whiskers, and a range in the text", () => {
  const { plotly, text } = bars([
    { label: "slow", value: 30, low: 28, high: 35, text: "30 ms" },
    { label: "fast", value: 2 },
  ]);
  expect(plotly.data[0]).toMatchObject({ x: [30, 2], error_x: { array: [5, 0], arrayminus: [2, 0] } });
  expect(text).toBe(`Time\nms\nslow  ${"█".repeat(30)} 30 ms (28 to 35)\nfast  ██ 2`);
});

test("labels that repeat or look like numbers stay separate categories, in order", () => {
  const { plotly } = bars(
    ["10", "2", "2"].map((label) => ({ label, value: 1 })),
    "vertical",
  );
  expect(plotly.layout.xaxis).toMatchObject({ tickvals: [0, 1, 2], ticktext: ["10", "2", "2"] });
});

test("400 bars get a few ticks, a short text form and a small bundle", () => {
  const chart = bars(
    many(400, (index) => ({ label: String(index), value: index * 1013 })),
    "vertical",
  );
  expect(chart.plotly.layout.xaxis.tickvals).toHaveLength(20);
  expect(chart.text.split("\n")).toHaveLength(7);
  expect(chart.text).toContain("400 bars, from 0 (0) to 404,187 (399)");
  expect(JSON.stringify(chart).length).toBeLessThan(25_000);
});

test("no bars, or only zeros, still give an axis", () => {
  expect(bars([]).plotly.layout.xaxis.range).toEqual([0, 1]);
  expect(bars([{ label: "none", value: 0 }]).plotly.layout.xaxis.range).toEqual([0, 1]);
});

test("a timeline has a trace a group, with each span in its lane", () => {
  const { plotly } = timeline([span(0, 10.123), span(2, 5, { lane: "b" }), span(11, 20, { group: "stage 1" })]);
  expect(plotly.data).toMatchObject([
    { name: "stage 0", base: [0, 2], x: [10.12, 3], y: [0, 1] },
    { name: "stage 1", base: [11], x: [9], y: [0] },
  ]);
});

test("400 spans make a small bundle", () => {
  const chart = timeline(many(400, (index) => span(index / 3, (index + 1) / 3, { label: `task ${index}` })));
  expect(JSON.stringify(chart).length).toBeLessThan(25_000);
});

test("labels stay text for Plotly, in the markup and in the script", () => {
  const label = "</script><b>$& $'</b>";
  const charts = [
    barChart({ title: label, valueAxis: label, orientation: "vertical", bars: [{ label, value: 1, text: label }] }),
    timelineChart({ title: label, lanes: [label], spans: [{ lane: label, group: label, label, start: 0, end: 1 }] }),
  ];
  for (const { plotly, html } of charts) {
    expect(JSON.stringify(plotly)).not.toContain("<");
    expect(html).not.toContain("<b>");
    const [, script] = html.match(/<script>(.*?)<\/script>/s);
    expect(script).toContain(JSON.stringify(plotly));
    expect(() => new Script(script)).not.toThrow();
  }
});

test("bad numbers and lanes are refused by name", () => {
  expect(() => bars([{ label: "x", value: NaN }])).toThrow('Bar "x" of the chart "Time" needs finite numbers');
  expect(() => timeline([span(0, 1, { lane: "c" })])).toThrow('unknown lane "c"');
  expect(() => timeline([span(5, 1)])).toThrow("runs from 5 to 1");
});
