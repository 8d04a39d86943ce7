import { kernelDisplay } from "#platform";
import { PLOTLY_MIME_TYPE } from "./mime-types.js";

export { PLOTLY_MIME_TYPE };

/** One thing to show, in every form it has. The viewer picks the richest that it can render. */
export interface Output {
  text: string;
  html?: string;
  plotly?: object;
}

/** Shows an output: as one mime bundle in a notebook, as text anywhere else. */
export function display(output: Output): void {
  const send = kernelDisplay();
  if (!send) return console.log(output.text);
  send({ "text/plain": output.text, "text/html": output.html, [PLOTLY_MIME_TYPE]: output.plotly });
}
