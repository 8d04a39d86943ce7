import type { DataType } from "../values/types.js";
import { kernels, resultAt, scratchBytes, withKernels } from "./kernels.js";
import { withRowsReplaced } from "./replace-rows.js";
import { spansIn, valuesOfSpans, type ByteSpans } from "./spans.js";
import { spellingOf } from "./spelling.js";
import { sequence } from "./take.js";
import type { Vector } from "./vector.js";

/** Gives a vector of the values in the given rows, by the full rules of a format or a cast. */
export type RowsParser = (rows: Int32Array) => Vector;

/**
 * Reads a value of the type from each span. A kernel reads those that are spelled in the usual way, such as -0.5 or
 * 2024-02-29T23:59:59Z, and reads a time with no zone in UTC. It leaves all others to `parseRows`.
 */
export function parseSpans(spans: ByteSpans, type: DataType, syntax: "plain" | "json", parseRows: RowsParser): Vector {
  const { length } = spans.starts;
  const spelling = spellingOf(type);
  if (!spelling) return parseRows(sequence(0, length));
  const { code, precision, scale } = spelling;
  const { vector, unusual } = withKernels(() => {
    const rows = scratchBytes(4 * length);
    let count = 0;
    const usual = valuesOfSpans(spans, type, (values, width) => {
      const isJson = Number(syntax === "json");
      count = kernels.parseSpans(code, precision, scale, isJson, ...spansIn(spans), width, values, rows);
    });
    return { vector: usual, unusual: resultAt(Int32Array, rows, count) };
  });
  return withRowsReplaced(vector, unusual, () => parseRows(unusual));
}
