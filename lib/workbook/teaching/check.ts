import { host } from "#platform";
import { hasRealData } from "../data/real-data.js";
import { isInteractive, showVerdict } from "./verdict.js";

/**
 * States a claim and tests it. A false one shows a cross in a notebook, and throws in a script and under
 * `npm run lessons`.
 */
export function check(claim: string, holds: boolean | undefined): void {
  // `finding?.rule.includes(...)` is undefined when an experiment leaves no finding, and the claim is then false.
  if (typeof holds !== "boolean" && holds !== undefined)
    throw new TypeError(`check("${claim}", ...) needs true or false. Is an await missing?`);
  if (holds) return showVerdict(true, claim);
  // The lessons' claims are about the synthetic tickets, so with the real ones a false claim is nobody's fault.
  if (hasRealData(host.workingFolder())) return showVerdict(false, `not so with the real tickets: ${claim}`);
  if (!isInteractive()) throw new Error(`This is not true here: ${claim}`);
  showVerdict(false, `not true in this run: ${claim}`);
}
