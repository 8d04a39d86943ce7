// A worker's console writes only to the browser's developer tools. This sends it elsewhere, in Node's format.
import { format, inspect } from "node-inspect-extracted";
import { tableText } from "../../insight/table.js";

export type StreamName = "stdout" | "stderr";

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** What `console.table` prints: a row for each element, and a column for each of their properties. */
function tableOf(data: unknown, columns?: string[]): string {
  if (!isObject(data)) return format(data);
  const entries = Object.entries(data).map(([index, value]) => ({
    index,
    fields: isObject(value) ? value : { Values: value },
  }));
  const names = columns ?? [...new Set(entries.flatMap(({ fields }) => Object.keys(fields)))];
  const rows = entries.map(({ index, fields }) => [
    index,
    ...names.map((name) => (name in fields ? inspect(fields[name], { depth: 0, breakLength: Infinity }) : "")),
  ]);
  const header = ["(index)", ...names];
  return tableText({ header, rows, alignsRight: header.map(() => true) }).trimEnd();
}

export function routeConsole(write: (name: StreamName, text: string) => void): void {
  const log = (...values: unknown[]): void => write("stdout", `${format(...values)}\n`);
  const warn = (...values: unknown[]): void => write("stderr", `${format(...values)}\n`);
  const startTimes = new Map<string, number>();
  const counts = new Map<string, number>();

  function timeLog(label = "default", ...values: unknown[]): void {
    const start = startTimes.get(label);
    if (start === undefined) warn("No console.time() has the label '%s'.", label);
    else log("%s: %sms", label, (performance.now() - start).toFixed(1), ...values);
  }

  Object.assign(console, {
    log,
    info: log,
    debug: log,
    group: log,
    warn,
    error: warn,
    trace: warn,
    dir: (value: unknown, options?: object) => log(inspect(value, options)),
    table: (data: unknown, columns?: string[]) => log(tableOf(data, columns)),
    assert(holds: unknown, ...values: unknown[]): void {
      if (!holds) warn(values.length > 0 ? `Assertion failed: ${format(...values)}` : "Assertion failed");
    },
    time: (label = "default") => void startTimes.set(label, performance.now()),
    timeLog,
    timeEnd(label = "default"): void {
      timeLog(label);
      startTimes.delete(label);
    },
    count(label = "default"): void {
      counts.set(label, (counts.get(label) ?? 0) + 1);
      log("%s: %d", label, counts.get(label));
    },
    countReset: (label = "default") => void counts.delete(label),
  });
}
