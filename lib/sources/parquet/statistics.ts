import type { RowGroup } from "hyparquet";
import { floorQuotient, multiplyExact, toLong } from "../../values/long.js";
import { FIRST_MODERN_DATE, FIRST_MODERN_TIMESTAMP } from "../legacy-calendar/julian.js";
import type { ColumnReading } from "./converters.js";
import type { ColumnSummary } from "./skipping.js";

type Bound = ColumnSummary["min"];

/** A least or greatest value as the engine would hold it, if it is of any use. */
function boundOf(stored: unknown, { column, wanted }: ColumnReading): Bound {
  if (typeof stored === "bigint") {
    const unit = wanted === "timestamp" ? column.annotation : "";
    if (unit === "TIMESTAMP_NANOS") return floorQuotient(stored, 1000);
    return unit === "TIMESTAMP_MILLIS" ? multiplyExact(stored, 1000) : toLong(stored);
  }
  // A long string's bound may be cut in mid-character.
  if (typeof stored === "string") return stored.includes("\uFFFD") ? undefined : stored;
  return typeof stored === "boolean" || typeof stored === "number" ? stored : undefined;
}

function canTrustBounds(min: Bound, max: Bound, { column, wanted, rebase }: ColumnReading): boolean {
  // Writers have not agreed on how values of these types sort.
  if (column.leaf.type === "INT96" || column.annotation === "DECIMAL" || column.annotation === "NULL") return false;
  // A writer that let NaN into one bound compared other values with it, and so may have the other bound wrong.
  if (Number.isNaN(min) || Number.isNaN(max)) return false;
  // Rebasing moves ancient values, and does not even keep their order.
  const firstModern = wanted === "date" ? FIRST_MODERN_DATE : FIRST_MODERN_TIMESTAMP;
  return !rebase || (min as number) >= firstModern;
}

/** The footer's older `min` and `max` are never used, since their writers sorted bytes as signed numbers. */
export function summaryOf(group: RowGroup, reading: ColumnReading | undefined): ColumnSummary {
  if (!reading) return { hasNulls: true, hasValues: false };
  const { min_value, max_value, null_count } = group.columns[reading.column.chunkIndex]?.meta_data?.statistics ?? {};
  const min = boundOf(min_value, reading);
  const max = boundOf(max_value, reading);
  return {
    ...(canTrustBounds(min, max, reading) && { min, max }),
    hasNulls: null_count !== 0n,
    hasValues: null_count !== group.num_rows,
  };
}
