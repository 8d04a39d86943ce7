import { html, type Html } from "../../insight/display/html.js";

interface Titled {
  title?: { text?: string };
}

/** The parts of a Plotly figure that the page needs before it is drawn. */
interface Figure {
  data?: { type?: string }[];
  layout?: Titled & { height?: number; showlegend?: boolean; xaxis?: Titled };
}

/** The files of assets/ that draw charts, in the order that they must run. */
export const CHART_SCRIPTS = ["chart-layout.js", "charts.js"];

/** The kinds of trace in Plotly's basic build, which is a ninth of the size of the full one. */
const BASIC_TRACES = ["bar", "pie", "scatter"];

/** In pixels: Plotly's default, and the part of a stored chart's height that its titles take. */
const DEFAULT_HEIGHT = 450;
const TITLES_HEIGHT = 50;

/** On a phone, a row of a legend fits two names. */
const LEGEND_ROW_HEIGHT = 20;

/** A title as plain text. `plotlyText` has written these three characters as entities. */
function titleOf(owner: Titled | undefined): string {
  const title = owner?.title?.text ?? "";
  return title.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

/**
 * The place where the site's script will draw a chart, which holds `text` until then. It has the chart's height from
 * the start, so that nothing moves under the reader. Plotly cannot wrap a title, so those are set in HTML.
 */
export function chartHtml(figure: Figure, text: Html): Html {
  const { data = [], layout = {} } = figure;
  const isBasic = data.every(({ type = "scatter" }) => BASIC_TRACES.includes(type));
  const height = (layout.height ?? DEFAULT_HEIGHT) - TITLES_HEIGHT;
  const legendHeight = layout.showlegend ? LEGEND_ROW_HEIGHT * Math.ceil(data.length / 2) : 0;
  return html`<figure class="chart">
    <figcaption>${titleOf(layout)}</figcaption>
    <div data-figure="${JSON.stringify(figure)}" data-script="${isBasic ? "plotly-basic.js" : "plotly.js"}" style="--height:${height}px;--legend-height:${legendHeight}px">${text}</div>
    <p>${titleOf(layout.xaxis)}</p>
  </figure>`;
}
