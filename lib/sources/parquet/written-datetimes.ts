import { floorQuotient, multiplyExact } from "../../values/long.js";
import type { Long } from "../../values/types.js";
import { rebaseInWrite } from "../legacy-calendar/writing.js";
import type { DatetimeChange } from "../stored-values.js";
import type { ParquetWriteOptions } from "./options.js";

const toWholeMillis = (micros: Long): Long => multiplyExact(floorQuotient(micros, 1000), 1000);

/**
 * Where Spark would write INT96, its mode for INT96 says whether an ancient timestamp is an error. But what is written
 * here is an INT64, which readers take to be in the same calendar as the dates.
 */
function rebaseInPlaceOfInt96({
  datetimeRebaseMode,
  int96RebaseMode,
}: ParquetWriteOptions): DatetimeChange | undefined {
  const calendar = datetimeRebaseMode === "LEGACY" ? "LEGACY" : "CORRECTED";
  const mode = int96RebaseMode === "EXCEPTION" ? "EXCEPTION" : calendar;
  return rebaseInWrite(mode, "spark.sql.parquet.int96RebaseModeInWrite");
}

/** What the session's settings do to dates and timestamps on their way into a file. By default that is nothing. */
export function writtenDatetimes(options: ParquetWriteOptions): DatetimeChange | undefined {
  const { datetimeRebaseMode, timestampType } = options;
  const dates = rebaseInWrite(datetimeRebaseMode, "spark.sql.parquet.datetimeRebaseModeInWrite");
  const timestamps = timestampType === "INT96" ? rebaseInPlaceOfInt96(options) : dates;
  const keepsMicros = timestampType !== "TIMESTAMP_MILLIS";
  if (!dates && !timestamps && keepsMicros) return undefined;
  return {
    date: (days) => dates?.date(days) ?? days,
    timestamp(micros) {
      const rebased = timestamps?.timestamp(micros) ?? micros;
      return keepsMicros ? rebased : toWholeMillis(rebased);
    },
  };
}
