import { dateOfTimestamp } from "../../values/calendar.js";
import { fitsInt } from "../../values/long.js";
import { parseDate, parseDouble, parseLong, parseTimestamp } from "../../values/parse.js";
import type { DataType, Value } from "../../values/types.js";
import type { TextOptions } from "./options.js";

/** Reads a field as the given type, or gives null if it is not one. A file is read more strictly than a cast: " 3" is no int. */
export function fieldParser(
  type: DataType,
  { datePattern, timestampPattern }: Pick<TextOptions, "datePattern" | "timestampPattern">,
): (text: string) => Value {
  switch (type) {
    case "int":
      return (text) => (fitsInt(parseLong(text) ?? NaN) ? parseLong(text) : null);
    case "long":
      return parseLong;
    case "float":
    case "double":
      return (text) => (text === "Inf" ? Infinity : text === "-Inf" ? -Infinity : parseDouble(text));
    case "boolean":
      return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : null);
    case "date":
      return (text) => {
        const timestamp = datePattern?.parse(text);
        return timestamp === undefined ? parseDate(text) : timestamp === null ? null : dateOfTimestamp(timestamp);
      };
    case "timestamp":
      return timestampPattern?.parse ?? parseTimestamp;
    default:
      return (text) => text;
  }
}
