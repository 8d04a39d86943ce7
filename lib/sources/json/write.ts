import { valueReader, type Batch } from "../../columns/vector.js";
import { elementType, type DataType, type Field, type Value } from "../../values/types.js";
import { isDatetime } from "../../values/type-traits.js";
import { textOf } from "../text/write.js";
import type { JsonOptions } from "./options.js";

export const escaped = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;

/** A string in quotes. Spark writes the hex digits of an escape in upper case. */
export function quoted(text: string, isAsciiOnly = false): string {
  let json = JSON.stringify(text);
  if (json.length > text.length + 2)
    json = json.replace(/\\(?:u(....)|.)/g, (escape, digits?: string) =>
      digits ? `\\u${digits.toUpperCase()}` : escape,
    );
  return isAsciiOnly ? json.replace(/[\u0080-\uffff]/g, escaped) : json;
}

function jsonOf(value: Value, type: DataType, options: JsonOptions): string {
  if (value === null) return "null";
  if (Array.isArray(value)) {
    const items = value.map((item) => jsonOf(item, elementType(type), options));
    return options.pretty ? `[${items.map((item) => ` ${item}`).join()} ]` : `[${items.join()}]`;
  }
  const text = textOf(value, type, options);
  const isText = type === "string" || isDatetime(type) || (typeof value === "number" && !Number.isFinite(value));
  return isText ? quoted(text, options.writeNonAsciiCharacterAsCodePoint) : text;
}

export function jsonLines({ columns, length }: Batch, fields: readonly Field[], options: JsonOptions): string {
  const { pretty, ignoreNullFields, lineSeparator = "\n" } = options;
  const readers = columns.map(valueReader);
  const names = fields.map(({ name }) => quoted(name, options.writeNonAsciiCharacterAsCodePoint));
  const labels = names.map((name) => (pretty ? `\n  ${name} : ` : `${name}:`));
  let text = "";
  for (let row = 0; row < length; row++) {
    let members = "";
    for (let index = 0; index < readers.length; index++) {
      const value = readers[index](row);
      if (value !== null || !ignoreNullFields)
        members += (members && ",") + labels[index] + jsonOf(value, fields[index].type, options);
    }
    if (pretty) members += members ? "\n" : " ";
    text += `{${members}}${lineSeparator}`;
  }
  return text;
}
