import { SparkError } from "../../values/errors.js";
import type { DatetimeChange } from "../stored-values.js";
import { dateFromLegacy, FIRST_MODERN_TIMESTAMP, timestampFromLegacy } from "./julian.js";
import { refusingAncient, SPARK_KEYS, type RebaseMode } from "./modes.js";
import { zoneOffsets, type ZoneOffsets } from "./zone-offsets.js";

/** Spark changed calendars in two steps, so INT96 timestamps have a version, a key and an option of their own. */
const KINDS = {
  datetime: { firstVersion: "3.0.0", legacyKey: SPARK_KEYS.legacyDatetime, option: "datetimeRebaseMode" },
  int96: { firstVersion: "3.1.0", legacyKey: SPARK_KEYS.legacyInt96, option: "int96RebaseMode" },
};

function fromLegacy(path: string, timeZone: string): DatetimeChange {
  let zone: ZoneOffsets | undefined;
  function findZone(): ZoneOffsets {
    try {
      return zoneOffsets(timeZone);
    } catch {
      throw new SparkError(
        "INVALID_TIMEZONE",
        `${path} has timestamps before 1900 in the legacy calendar of the time zone "${timeZone}", which is not known here. Rewrite it with Spark 3.1 or later.`,
      );
    }
  }
  return {
    date: dateFromLegacy,
    timestamp(micros) {
      if (micros >= FIRST_MODERN_TIMESTAMP) return micros;
      // An unknown zone is an error only if some timestamp is old enough to need it.
      zone ??= findZone();
      return timestampFromLegacy(micros, zone);
    },
  };
}

const ambiguousCalendar = (path: string, option: string): SparkError =>
  new SparkError(
    "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
    `${path} has a date before 1582-10-15 or a timestamp before 1900, and does not say which calendar it uses. Set the option ${option} to LEGACY if Spark 2 or an old Hive wrote it, or else to CORRECTED.`,
  );

/**
 * How to read a file's dates and timestamps, or undefined if they are right as they are. A file that names the Spark
 * that wrote it decides for itself, and `givenMode` counts only for other files.
 */
export function rebaseInRead(
  path: string,
  metadata: ReadonlyMap<string, string>,
  kind: keyof typeof KINDS,
  givenMode: RebaseMode,
): DatetimeChange | undefined {
  const { firstVersion, legacyKey, option } = KINDS[kind];
  const version = metadata.get(SPARK_KEYS.version);
  let mode = givenMode;
  if (version !== undefined) mode = version < firstVersion || metadata.has(legacyKey) ? "LEGACY" : "CORRECTED";
  if (mode === "CORRECTED") return undefined;
  if (mode === "EXCEPTION") return refusingAncient(() => ambiguousCalendar(path, option));
  return fromLegacy(path, metadata.get(SPARK_KEYS.timeZone) ?? "UTC");
}
