import { display, html } from "../../insight/display/index.js";
import { hasRealData } from "../data/workbook-data.js";

/**
 * States a claim and proves it: shows it with a tick if it holds, and throws if it does not. The lessons' claims are about the
 * synthetic tickets, so with the real ones it shows a cross and goes on.
 */
export function check(claim: string, holds: boolean): void {
  if (typeof holds !== "boolean")
    throw new TypeError(`check("${claim}", ...) needs true or false. Is an await missing?`);
  if (!holds && !hasRealData(process.cwd())) throw new Error(`This is not true here: ${claim}`);
  const [mark, colour, text] = holds
    ? ["✓", "#009E73", claim]
    : ["✗", "#D55E00", `not so with the real tickets: ${claim}`];
  display({ text: `${mark} ${text}`, html: String(html`<div><b style="color:${colour}">${mark}</b> ${text}</div>`) });
}
