import { advise } from "../../insight/advisor/advise.js";
import { comparisonParts } from "../../insight/report/comparison-view.js";
import { comparisonData, planData, reportData } from "../../insight/report/json.js";
import { comparisonPage, planPage, reportPage, type LessonLinks } from "../../insight/report/page.js";
import type { Part } from "../../insight/report/parts.js";
import { planParts } from "../../insight/report/plan-report.js";
import { reportOn, TERMINAL } from "../../insight/report/report.js";
import { summaryParts } from "../../insight/report/summary.js";
import { compareRuns } from "../../insight/runs/compare-runs.js";
import { WorkbookError } from "../errors.js";
import type { Input } from "./log-or-plan.js";

/** The three forms of a report. Each is made only if it is asked for. */
export interface Forms {
  summary(): Part[];
  data(): object;
  page(links: LessonLinks): string;
}

function formsOfOne(input: Input): Forms {
  if ("plan" in input) {
    const findings = advise(input.plan);
    return {
      summary: () => planParts(input.plan, findings, TERMINAL),
      data: () => planData(input.plan, findings),
      page: (links) => planPage(input.plan, findings, links),
    };
  }
  const report = reportOn(input.application);
  return {
    summary: () => summaryParts(report, TERMINAL),
    data: () => reportData(report),
    page: (links) => reportPage(report, links),
  };
}

function formsOfTwo(inputs: readonly Input[]): Forms {
  const [first, second] = inputs.map((input) => {
    if ("application" in input) return reportOn(input.application);
    throw new WorkbookError("Only event logs can be compared, since explain text has no times. Analyze it by itself.");
  });
  const compared = { first, second, comparison: compareRuns(first, second) };
  return {
    summary: () => comparisonParts(compared, TERMINAL),
    data: () => comparisonData(compared),
    page: (links) => comparisonPage(compared, links),
  };
}

/** The report on one input, or the comparison of two, of which the good night is the first. */
export function formsOf(inputs: readonly Input[]): Forms {
  return inputs.length > 1 ? formsOfTwo(inputs) : formsOfOne(inputs[0]);
}
