import type { LogicalPlan } from "../plan/logical.js";
import type { Query } from "../plan/query.js";
import type { PlanningContext } from "../planner/rules/rule.js";
import type { Field } from "../values/types.js";

/** A query with its names resolved, under the settings of one moment. */
export interface Analyzed extends PlanningContext {
  readonly query: Query;
  readonly plan: LogicalPlan;
  readonly fields: Field[];
}
