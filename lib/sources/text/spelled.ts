import { spellingOf } from "../../columns/spelling.js";
import { spellEach, spellVector, type Speller } from "../../columns/to-text.js";
import type { StringVector, Vector } from "../../columns/vector.js";
import type { DatetimeOptions } from "../../values/fields/datetime-options.js";
import { isDecimal, type DataType, type Value } from "../../values/types.js";

// The kernels know only the default spelling of each type. These functions tell when the options ask for another.

function hasOwnPattern(type: DataType, options: DatetimeOptions): boolean {
  if (type === "date") return options.datePattern !== undefined;
  if (type === "timestamp") return options.timestampPattern !== undefined || options.timeZone !== undefined;
  return type === "timestamp_ntz" && options.timestampNtzPattern !== undefined;
}

/** Whether the type is one of numbers, booleans or times, and the options give it no pattern. */
export function hasUsualSpelling(type: DataType, options: DatetimeOptions): boolean {
  return spellingOf(type) !== undefined && !hasOwnPattern(type, options);
}

/** Whether the options leave text that is spelled in the usual way with its usual meaning. */
export function readsUsualSpelling(type: DataType, options: DatetimeOptions): boolean {
  // In another locale a point may not be the decimal mark.
  return isDecimal(type) ? options.locale === "en-US" : hasUsualSpelling(type, options);
}

function remembering(spell: Speller): Speller {
  const known = new Map<Value, string>();
  return (value) => {
    if (!known.has(value)) known.set(value, spell(value));
    return known.get(value) as string;
  };
}

/** The text of each value. `spell` writes one value as these options ask. */
export function spellColumn(vector: Vector, spell: Speller, options: DatetimeOptions): StringVector {
  if (vector.type === "string") return vector;
  if (hasUsualSpelling(vector.type, options)) return spellVector(vector, "file", spell);
  // Patterns are slow, and dates repeat a lot.
  return spellEach(vector, vector.type === "date" ? remembering(spell) : spell);
}
