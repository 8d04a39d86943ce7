import { button, element } from "../page/elements.js";
import type { Work } from "../work/index.js";
import type { Answer } from "./answer.js";

/** Hides the page's hints, and shows them one at a time. Those that were shown, here or in a lesson, stay in sight. */
export function showHintsInTurn(answer: Answer, work: Work): void {
  const hints = [...document.querySelectorAll<HTMLDetailsElement>("[data-hint]")];
  const next = button("", () => {
    const hint = hints[answer.hintsShown];
    void answer.showHints(answer.hintsShown + 1);
    draw();
    hint.querySelector("summary")?.focus();
  });
  const bar = element("div", { className: "exercise-bar" }, next);

  function draw(): void {
    const shown = answer.hintsShown;
    for (const [index, hint] of hints.entries()) {
      if (hint.hidden && index < shown) hint.open = true;
      hint.hidden = index >= shown;
    }
    bar.hidden = shown >= hints.length;
    next.textContent = `Show hint ${shown + 1} of ${hints.length}`;
  }

  for (const hint of hints) hint.hidden = true;
  hints.at(-1)?.after(bar);
  draw();
  work.watchAll(draw);
}
