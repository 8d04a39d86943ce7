// Live charts are drawn by the scripts that draw stored ones. A page with no stored chart has not loaded them yet.
import { CHART_SCRIPTS } from "../../workbook/site/chart.js";
import { assetUrl } from "../assets.js";
import { element } from "../page/elements.js";

/** What assets/charts.js adds to the window. */
const page = globalThis as { watchCharts?: (part: Element) => void };

let loading: Promise<unknown> | undefined;

function loadScript(name: string): Promise<unknown> {
  return new Promise((resolve) => {
    // A script that is not `async` runs in its turn.
    document.head.append(element("script", { async: false, src: assetUrl(name), onload: resolve, onerror: resolve }));
  });
}

/** Draws the charts in a part of the page as they come into view. If the scripts cannot be had, they stay text. */
export async function drawCharts(part: Element): Promise<void> {
  if (!page.watchCharts) {
    loading ??= Promise.all(CHART_SCRIPTS.map(loadScript));
    await loading;
  }
  page.watchCharts?.(part);
}
