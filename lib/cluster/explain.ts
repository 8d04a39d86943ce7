import type { LogicalPlan } from "../plan/logical.js";
import type { Query } from "../plan/query.js";
import { logicalText, queryText } from "../plan/text/logical-text.js";
import type { PlannedQuery } from "../planner/plan-query.js";
import { estimatedBytes } from "../planner/size-estimate.js";
import { formatBytes } from "../values/format.js";
import { sqlName } from "../values/type-traits.js";
import type { Analyzed } from "./analyzed.js";
import type { ExplainMode } from "./backend.js";
import { plannedText, type FinishedPlan } from "./planned-text.js";

export function explainText(
  query: Query,
  analyzed: Analyzed,
  planned: PlannedQuery,
  mode: ExplainMode,
  finished?: FinishedPlan,
): string {
  const physical = `== Physical Plan ==\n${plannedText(planned, finished, mode === "extended")}\n`;
  if (mode === "simple") return physical;
  const most = analyzed.settings["spark.sql.debug.maxToStringFields"];
  if (mode === "cost") {
    const statistics = (node: LogicalPlan): string => `, Statistics(sizeInBytes=${formatBytes(estimatedBytes(node))})`;
    return `== Optimized Logical Plan ==\n${logicalText(planned.logical, most, statistics)}\n\n${physical}`;
  }
  const columns = analyzed.fields.map(({ name, type }) => `${name}: ${sqlName(type)}`).join(", ");
  return [
    `== Parsed Logical Plan ==\n${queryText(query)}\n`,
    `== Analyzed Logical Plan ==\n${columns}\n${logicalText(analyzed.plan, most)}\n`,
    `== Optimized Logical Plan ==\n${logicalText(planned.logical, most)}\n`,
    physical,
  ].join("\n");
}
