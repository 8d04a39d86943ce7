// Shows how far the reader has come, in the places that the site's pages have marked for it.
import { element } from "../page/elements.js";
import type { Work } from "../work/index.js";
import { statusKey } from "./keys.js";

/** Gives an exercise's last status, or "started" if it was changed and never graded. */
function statusesIn(work: Work): (file: string) => string | undefined {
  const started = new Set(work.keys("exercises/"));
  return (file) => (started.has(file) ? (work.read(statusKey(file)) ?? "started") : undefined);
}

function drawTotal(place: HTMLElement, statuses: (string | undefined)[]): void {
  const passed = statuses.filter((status) => status === "passed").length;
  const begun = statuses.filter(Boolean).length - passed;
  const total = statuses.length;
  const text = `${passed} of ${total} ${total === 1 ? "exercise" : "exercises"} passed`;
  const bar = element("progress", { max: total, value: passed, ariaHidden: "true" });
  place.replaceChildren(bar, begun > 0 ? `${text}, ${begun} under way` : text);
  place.classList.toggle("passed", passed === total);
  // A newcomer's map stays free of empty bars.
  place.hidden = passed + begun === 0;
}

function drawStatus(item: HTMLElement, status: string | undefined): void {
  item.querySelector(".badge")?.remove();
  if (status === undefined) return;
  const isPassed = status === "passed";
  item.append(element("span", { className: isPassed ? "badge passed" : "badge" }, isPassed ? "✓ passed" : status));
}

export function showProgress(work: Work): void {
  function draw(): void {
    const statusOf = statusesIn(work);
    for (const place of document.querySelectorAll<HTMLElement>("[data-progress-of]")) {
      const files: string[] = JSON.parse(place.dataset.progressOf as string);
      drawTotal(place, files.map(statusOf));
    }
    for (const item of document.querySelectorAll<HTMLElement>("[data-status-of]"))
      drawStatus(item, statusOf(item.dataset.statusOf as string));
  }
  draw();
  work.watchAll(draw);
}
