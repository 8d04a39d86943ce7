import { valueReader, type Batch } from "../../columns/vector.js";
import { entryFor, type DataType, type Field, type TypeTable, type Value } from "../../values/types.js";
import { textWriter, type TextWriter } from "../text/write.js";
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

function arrayWriter(element: DataType, options: JsonOptions): TextWriter {
  const writeElement = jsonWriter(element, options);
  return (array) => {
    const items = (array as readonly Value[]).map((item) => (item === null ? "null" : writeElement(item)));
    return options.pretty ? `[${items.map((item) => ` ${item}`).join()} ]` : `[${items.join()}]`;
  };
}

function jsonWriter(type: DataType, options: JsonOptions): TextWriter {
  const bare = textWriter(type, options);
  const inQuotes: TextWriter = (value) => quoted(bare(value), options.writeNonAsciiCharacterAsCodePoint);
  // JSON has no NaN or infinity, so Spark writes those as strings.
  const fraction: TextWriter = (value) => (Number.isFinite(value) ? bare(value) : inQuotes(value));
  const writers: TypeTable<TextWriter> = {
    void: bare,
    boolean: bare,
    int: bare,
    long: bare,
    float: fraction,
    double: fraction,
    string: inQuotes,
    date: inQuotes,
    timestamp: inQuotes,
    array: ({ element }) => arrayWriter(element, options),
  };
  return entryFor(writers, type);
}

export function jsonLines({ columns, length }: Batch, fields: readonly Field[], options: JsonOptions): string {
  const { pretty, ignoreNullFields, lineSeparator = "\n" } = options;
  const readers = columns.map(valueReader);
  const writers = fields.map(({ type }) => jsonWriter(type, options));
  const names = fields.map(({ name }) => quoted(name, options.writeNonAsciiCharacterAsCodePoint));
  const labels = names.map((name) => (pretty ? `\n  ${name} : ` : `${name}:`));
  let text = "";
  for (let row = 0; row < length; row++) {
    let members = "";
    for (let index = 0; index < readers.length; index++) {
      const value = readers[index](row);
      if (value === null && ignoreNullFields) continue;
      if (members) members += ",";
      members += labels[index] + (value === null ? "null" : writers[index](value));
    }
    if (pretty) members += members ? "\n" : " ";
    text += `{${members}}${lineSeparator}`;
  }
  return text;
}
