/* global window */
// A stored chart is laid out for a notebook. These functions lay it out again for the width that the page has.

// These three widths are in pixels.
const NARROW_CHART = 560;
const CHARACTER_WIDTH = 7.5;
const VALUE_AXIS_WIDTH = 70;

const widthOfLongest = (texts) => CHARACTER_WIDTH * Math.max(0, ...texts.map((text) => text.length));

/** Puts the label of each horizontal bar above it, which leaves the bars the whole width. */
function labelAboveBars({ data, layout }) {
  const { tickvals, ticktext } = layout.yaxis;
  layout.annotations = tickvals.map((position, index) => ({
    text: ticktext[index],
    xref: "paper",
    x: 0,
    xanchor: "left",
    y: position - 0.2,
    yanchor: "bottom",
    borderpad: 0,
    showarrow: false,
  }));
  layout.yaxis.showticklabels = false;
  layout.yaxis.range = [tickvals.length - 0.65, -0.75];
  for (const trace of data) if (trace.type === "bar") trace.width = 0.4;
}

/** Keeps as many of the vertical bars' ticks and captions as fit side by side. */
function thinLabels({ data, layout }, width) {
  const { tickvals, ticktext } = layout.xaxis;
  const barWidth = (width - VALUE_AXIS_WIDTH) / tickvals.length;
  // A few long labels are better slanted, which Plotly does by itself, than left out.
  const step = tickvals.length > 8 ? Math.ceil((widthOfLongest(ticktext) + CHARACTER_WIDTH) / barWidth) : 1;
  const isKept = (_, index) => index % step === 0;
  Object.assign(layout.xaxis, { tickvals: tickvals.filter(isKept), ticktext: ticktext.filter(isKept) });

  const captions = data.find((trace) => trace.mode === "text");
  if (captions && widthOfLongest(captions.text) > barWidth) {
    // The tallest bar keeps its caption, and a tap shows any other's.
    const tallest = captions.y.indexOf(Math.max(...captions.y));
    captions.text = captions.text.map((text, index) => (index === tallest ? text : ""));
    layout.margin.r = Math.max(layout.margin.r, widthOfLongest(captions.text) / 2);
  }
}

/** Changes a figure to fill this many pixels, and gives it back. */
window.fitFigure = (figure, width, height) => {
  figure.layout ??= {};
  const { layout } = figure;
  const isHorizontal = figure.data.some((trace) => trace.orientation === "h");
  // The page shows the titles. Zooming is off, so that a swipe scrolls the page and never changes a chart's scale.
  Object.assign(layout, { width, height, title: undefined, dragmode: false });
  layout.xaxis = { ...layout.xaxis, title: undefined, fixedrange: true, automargin: true };
  layout.yaxis = { ...layout.yaxis, fixedrange: true, automargin: true };
  layout.margin = { l: 8, r: layout.margin?.r ?? 30, t: 10, b: 24 };
  figure.config = { displayModeBar: false };

  if (width < NARROW_CHART) {
    layout.legend = { orientation: "h", x: 0, y: 1, yanchor: "bottom" };
    if (isHorizontal && layout.yaxis.ticktext) labelAboveBars(figure);
    if (!isHorizontal) layout.margin.r = 8;
  }
  if (!isHorizontal && layout.xaxis.ticktext) thinLabels(figure, width);
  return figure;
};
