import { display, html, inKernel, PALETTE } from "../../insight/display/index.js";
import { isStoringOutputs } from "../notebooks/unattended.js";

const [, , GREEN, VERMILION] = PALETTE;

/** Whether a learner is at the notebook. A false claim may then come from an experiment, and must not end the cell. */
export function isInteractive(): boolean {
  return inKernel() && !isStoringOutputs();
}

/** Shows a line of text after a tick or a cross. */
export function showVerdict(holds: boolean, text: string): void {
  const mark = holds ? "✓" : "✗";
  const colour = holds ? GREEN : VERMILION;
  display({ text: `${mark} ${text}`, html: String(html`<div><b style="color:${colour}">${mark}</b> ${text}</div>`) });
}
