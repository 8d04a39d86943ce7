import type { DatetimeChange } from "../stored-values.js";
import { FIRST_MODERN_DATE, FIRST_MODERN_TIMESTAMP } from "./julian.js";

/** Whether days are counted in today's calendar, in Spark 2's, or are an error where the two differ. */
export const REBASE_MODES = ["CORRECTED", "LEGACY", "EXCEPTION"] as const;
export type RebaseMode = (typeof REBASE_MODES)[number];

/** The keys under which Spark says, in a Parquet footer or an Avro header, how it counted days. */
export const SPARK_KEYS = {
  version: "org.apache.spark.version",
  timeZone: "org.apache.spark.timeZone",
  legacyDatetime: "org.apache.spark.legacyDateTime",
  legacyInt96: "org.apache.spark.legacyINT96",
} as const;

/** Implements the mode EXCEPTION, which lets through only the values that mean the same in both calendars. */
export function refusingAncient(refusal: () => Error): DatetimeChange {
  function refuse(): never {
    throw refusal();
  }
  return {
    date: (days) => (days < FIRST_MODERN_DATE ? refuse() : days),
    timestamp: (micros) => (micros < FIRST_MODERN_TIMESTAMP ? refuse() : micros),
  };
}
