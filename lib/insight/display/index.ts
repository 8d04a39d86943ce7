export { barChart, type Bar, type BarChart } from "./bar-chart.js";
export { html, type Html } from "./html.js";
export { display, type Output } from "./output.js";
export { PALETTE } from "./palette.js";
export { timelineChart, type Span, type TimelineChart } from "./timeline-chart.js";
export { inKernel, onInterrupt } from "#platform";
