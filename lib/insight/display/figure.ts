import { html } from "./html.js";
import type { Output } from "./output.js";
import { INK } from "./palette.js";

// JupyterLab's Plotly renderer ignores the theme, so the background is clear and the text is a middle grey.
const GRID = "rgba(128,128,128,0.25)";
const CLEAR = "rgba(0,0,0,0)";

/** Plotly reads tags and entities in labels. This keeps a user's text literal. */
export function plotlyText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export function shorten(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}

export function formatNumber(value: number): string {
  return value.toLocaleString(
    "en-US",
    Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}

export function axis(title: string | undefined, settings: object): object {
  const heading = title ? { title: { text: plotlyText(title), standoff: 10 } } : {};
  return { ...heading, automargin: true, gridcolor: GRID, zerolinecolor: GRID, ...settings };
}

/**
 * Draws the chart in a JupyterLab that has no Plotly renderer, from the workbook's own copy of plotly.js. The server
 * may be rooted above the workbook, so each folder on the way to the notebook is tried. On failure the text stays.
 */
const FALLBACK_SCRIPT = `(async () => {
  const box = document.currentScript.previousElementSibling;
  const config = document.getElementById("jupyter-config-data");
  if (!config) return;
  const load = (src) => new Promise((done) =>
    document.head.append(Object.assign(document.createElement("script"), { src, onload: done, onerror: done })));
  await (window.shufflebookPlotly ??= (async () => {
    let folder = JSON.parse(config.textContent).baseUrl + "files/";
    for (const part of (location.pathname.match(/\\/(?:tree|notebooks)\\/(.*)/)?.[1] ?? "").split("/")) {
      if (!window.Plotly) await load(folder + "node_modules/plotly.js-dist/plotly.js");
      folder += part + "/";
    }
  })());
  if (!window.Plotly) return void delete window.shufflebookPlotly;
  box.replaceChildren();
  await Plotly.newPlot(box, FIGURE);
  new ResizeObserver(() => box.offsetWidth && Plotly.Plots.resize(box)).observe(box);
})()`.replace(/\n\s*/g, "");

export interface Figure {
  title: string;
  height: number;
  traces: object[];
  layout: object;
  /** The same chart in characters, for a terminal and for pages that run no script. */
  lines: string[];
}

/** Wraps a chart in all three forms: Plotly's own, HTML that draws itself, and text. */
export function figureOutput({ title, height, traces, layout, lines }: Figure): Output {
  const text = [title, ...lines].join("\n");
  const plotly = {
    data: traces,
    layout: {
      title: { text: plotlyText(title), x: 0, xref: "container", pad: { l: 8 }, font: { size: 16 } },
      height,
      margin: { l: 20, r: 30, t: 50, b: 40 },
      font: { color: INK, size: 13, family: "system-ui, sans-serif" },
      paper_bgcolor: CLEAR,
      plot_bgcolor: CLEAR,
      ...layout,
    },
    config: { displayModeBar: false, responsive: true },
  };
  // With every "<" escaped, no label can close the script element.
  const script = FALLBACK_SCRIPT.replace("FIGURE", () => JSON.stringify(plotly).replaceAll("<", "\\u003c"));
  const box = html`<div style="width:100%"><pre>${text}</pre></div>`;
  return { text, plotly, html: `${box}<script>${script}</script>` };
}
