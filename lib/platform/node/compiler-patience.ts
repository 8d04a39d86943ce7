import { setFlagsFromString } from "node:v8";

const FLAG = "--interrupt-budget";

/** Nine times the usual number of bytecode bytes. A loop over a batch's rows still passes it within a few batches. */
const BUDGET_BYTES = 600_000;

let isSet = false;

/**
 * Makes V8 wait longer before it optimizes a function. The hundreds of small functions around the kernels run a few times
 * for each batch, and optimizing them takes a fifth of a short query's processor time, which it is slow to win back. That
 * time falls unevenly on the runs that a lesson compares.
 *
 * The setting holds for the whole process, and changes only when code is optimized. A process that was started with the
 * flag keeps its own value. Only the V8 of Node 20 counts in this way.
 */
export function optimizeLater(): void {
  const isUsersChoice = process.execArgv.some((argument) => argument.replaceAll("_", "-").startsWith(FLAG));
  if (isSet || isUsersChoice || !process.versions.v8.startsWith("11.")) return;
  setFlagsFromString(`${FLAG}=${BUDGET_BYTES}`);
  isSet = true;
}
