import { display, html } from "../../insight/display/index.js";

/** States a claim and proves it: shows it with a tick if it holds, and throws if it does not. */
export function check(claim: string, holds: boolean): void {
  if (typeof holds !== "boolean")
    throw new TypeError(`check("${claim}", ...) needs true or false. Is an await missing?`);
  if (!holds) throw new Error(`This is not true here: ${claim}`);
  display({ text: `✓ ${claim}`, html: String(html`<div><b style="color:#009E73">✓</b> ${claim}</div>`) });
}
