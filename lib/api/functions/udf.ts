import { parseType } from "../../plan/sql/ddl.js";
import { requireText } from "../arguments.js";
import { Column, columnSyntax, type ColumnOrName } from "../column.js";
import { shipFunction } from "../ship-function.js";

/**
 * Makes a column function of your own, which the executors call for each row and the optimizer cannot see into. `f`
 * cannot see variables from outside itself: pass what it needs in `values`, which it gets as its last argument.
 */
export function udf(
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- column types are known only at run time
  f: (...columnValues: any[]) => unknown,
  returnType = "string",
  values: object = {},
): (...cols: ColumnOrName[]) => Column {
  const type = parseType(requireText(returnType, "A UDF's type"));
  const shipped = shipFunction(f, { ...values }, (name) => `F.udf((value, { ${name} }) => ..., type, { ${name} })`);
  return (...cols) => new Column({ kind: "udf", fn: shipped, type, args: cols.map(columnSyntax) });
}
