/* global document, Plotly */
for (const box of document.querySelectorAll("[data-figure]")) {
  box.replaceChildren();
  Plotly.newPlot(box, JSON.parse(box.dataset.figure));
}
