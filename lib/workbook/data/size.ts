// The extent of the ticket data: its years, and the row counts and seeds that the generator accepts.
import { WorkbookError } from "../errors.js";

export const YEARS = [2015, 2016];
const MAX_ROWS = 500_000_000; // Beyond this the fleet would run out of plate ids.
const MAX_SEED = 2 ** 32 - 1;

export function checkSize({ rows, seed }: { rows: number; seed: number }): void {
  if (!Number.isInteger(rows) || rows < 1 || rows > MAX_ROWS) {
    throw new WorkbookError(`rows must be a whole number from 1 to ${MAX_ROWS.toLocaleString("en-US")}, not ${rows}.`);
  }
  if (!Number.isInteger(seed) || seed < 0 || seed > MAX_SEED) {
    throw new WorkbookError(`seed must be a whole number from 0 to ${MAX_SEED}, not ${seed}.`);
  }
}
