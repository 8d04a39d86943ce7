import { lastOperator } from "../../../records/job.js";
import { sum } from "../../../values/sum.js";
import { formatSize, plural } from "../../units.js";
import type { Rule } from "../rule.js";

const LARGE = { rows: 100_000, bytes: 10 * 2 ** 20 };

export const largeCollect: Rule = (job) => {
  const sending = job.stages.filter(({ kind, metrics }) => kind === "result" && metrics.resultSize > 0);
  const rows = sum(sending.map((stage) => lastOperator(stage).outputRows));
  const bytes = sum(sending.map(({ metrics }) => metrics.resultSize));
  if (!(rows >= LARGE.rows || bytes >= LARGE.bytes)) return [];
  return [
    {
      rule: "large-collect",
      evidence: `${job.action}() brought ${plural(rows, "row")} in ${formatSize(bytes)} to the driver.`,
      fix: "Aggregate first, look with take() or show(), or write the rows to files. The driver is one process, and its memory does not grow with the cluster.",
      lesson: "13-the-driver",
      section: "One change: send the question to the data",
    },
  ];
};
