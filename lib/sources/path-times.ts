import { MICROS_PER_SECOND } from "../values/calendar.js";
import { formatValue } from "../values/type-traits.js";
import { addExact } from "../values/long.js";
import { secondsOf } from "../values/time-zone.js";
import type { DataType, Long, Value } from "../values/types.js";
import { OptionReader } from "./options.js";
import { datetimeOptions, type DatetimeOptions } from "./text/datetime-options.js";
import { fieldParser } from "./text/field-parser.js";

// In every format, the option timeZone is the zone of the times in partition folders' names and in the file filters.

const zoneOptions = (timezone = "UTC"): DatetimeOptions =>
  datetimeOptions(new OptionReader("file", { timezone }), "read");

export const timestampParser = (zoneName?: string): ((text: string) => Value) =>
  fieldParser("timestamp", zoneOptions(zoneName));

/** Spells a partition value for its folder's name. */
export function folderTextOf(type: DataType, zoneName?: string): (value: Value) => string | null {
  const zone = type === "timestamp" ? zoneOptions(zoneName).timeZone : undefined;
  return (value) => {
    if (value === null) return null;
    if (!zone) return formatValue(value, type);
    const offset = zone.offsetAt(secondsOf(value as Long)) * MICROS_PER_SECOND;
    return formatValue(addExact(value as Long, offset), type);
  };
}
