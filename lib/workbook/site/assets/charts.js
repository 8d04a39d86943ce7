/* global document, window, IntersectionObserver, ResizeObserver, fitFigure */
// Plotly is large, so it is fetched only when a chart comes into view. Until then a chart reads as text.
const assetsFolder = new URL(".", document.currentScript.src);
const loadedPlotlys = new Map();

function loadPlotly(name) {
  if (!loadedPlotlys.has(name)) {
    const script = Object.assign(document.createElement("script"), { src: new URL(name, assetsFolder) });
    const loaded = new Promise((resolve) => {
      script.onload = () => resolve(window.Plotly);
      script.onerror = () => {
        // The chart stays text, and the next one that comes into view tries again.
        loadedPlotlys.delete(name);
        resolve(undefined);
      };
    });
    loadedPlotlys.set(name, loaded);
    document.head.append(script);
  }
  return loadedPlotlys.get(name);
}

async function drawChart(box) {
  const plotly = await loadPlotly(box.dataset.script);
  if (!plotly || box.classList.contains("drawn")) return;
  box.classList.add("drawn");
  box.replaceChildren();
  // The observer reports once at the start, and again when a phone is turned or a folded answer is opened.
  new ResizeObserver(() => {
    if (box.clientWidth === 0) return;
    void plotly.react(box, fitFigure(JSON.parse(box.dataset.figure), box.clientWidth, box.clientHeight));
  }).observe(box);
}

const chartsInView = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => void drawChart(entry.target)),
  { rootMargin: "100px" },
);

/** Draws each chart in this part of the page once it comes into view. A cell that runs live calls it for its outputs. */
window.watchCharts = (part) => part.querySelectorAll("[data-figure]").forEach((box) => chartsInView.observe(box));
window.watchCharts(document);
