// The text of explain("rules"): the analyzed plan, and then the plan after each rule that changed it.
import { EXCLUDED_RULES_KEY } from "../plan/excluded-rules.js";
import type { LogicalPlan } from "../plan/logical.js";
import { ruleClassName, ruleFacts, ruleSourcePath } from "../plan/optimizer-rules.js";
import type { Settings } from "../plan/settings.js";
import { planChange } from "../plan/text/changed-lines.js";
import { logicalText } from "../plan/text/logical-text.js";
import type { PlanStep } from "../planner/optimizer.js";

/**
 * A long plan can change hundreds of times. Once the text has this many characters, further steps are shown without
 * plans.
 */
const MOST_CHARACTERS = 500_000;

function introduction({ by }: PlanStep): string[] {
  switch (by) {
    case "cache":
      return [
        "== Cached Data ==",
        "Reads from the cache each part of the plan that has been cached.",
        "Source: lib/planner/use-cached-data.ts",
      ];
    case "scan":
      return [
        "== Scan Planning ==",
        "A scan takes in the selects and filters right above it, as in Spark, whichever rules are excluded.",
        "Source: lib/planner/merge-scan-steps.ts",
      ];
    default:
      return [`== ${by} ==`, ruleFacts(by).summary, `Source: ${ruleSourcePath(by)}`, `In Spark: ${ruleClassName(by)}`];
  }
}

function markedPlan(before: readonly string[], after: readonly string[]): string[] {
  const { isChanged, removed } = planChange(before, after);
  const lines = after.map((line, index) => `${isChanged[index] ? ">" : " "} ${line}`);
  return [...lines, ...removed.map((step) => `Removed: ${step}`)];
}

export function ruleStepsText(analyzed: LogicalPlan, steps: readonly PlanStep[], settings: Settings): string {
  const linesOf = (plan: LogicalPlan): string[] =>
    logicalText(plan, settings["spark.sql.debug.maxToStringFields"]).split("\n");
  const excluded = settings[EXCLUDED_RULES_KEY];
  let before = linesOf(analyzed);
  const opening = [
    "== Analyzed Logical Plan ==",
    steps.length > 0
      ? "After each rule, > marks the steps that it added, changed or moved."
      : "No rule changes this plan.",
    ...(excluded.length > 0 ? [`Excluded: ${excluded.join(", ")}`] : []),
    ...before.map((line) => `  ${line}`),
  ];
  let text = `${opening.join("\n")}\n`;
  for (const step of steps) {
    text += `\n${introduction(step).join("\n")}\n`;
    if (text.length > MOST_CHARACTERS) {
      text += "The plan is left out, since this text is very long already.\n";
      continue;
    }
    const after = linesOf(step.plan);
    text += `${markedPlan(before, after).join("\n")}\n`;
    before = after;
  }
  return text;
}
