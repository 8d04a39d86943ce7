import { entryCount, isValid, valueReader, type Batch, type Vector } from "../../columns/vector.js";
import { escapeRegex } from "../../values/date-pattern.js";
import { textOf } from "../text/write.js";
import { NO_CHARACTER, type CsvOptions } from "./options.js";

function trimmed(text: string, { trimsLeading, trimsTrailing }: CsvOptions): string {
  let [start, end] = [0, text.length];
  while (trimsLeading && start < end && text.charCodeAt(start) <= 32) start++;
  while (trimsTrailing && end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

function quoting(options: CsvOptions): (text: string, isFirst: boolean) => string {
  const [quote, escape, comment] = [options.quote, options.escape, options.comment].map((code) =>
    code === NO_CHARACTER ? "" : String.fromCharCode(code),
  );
  const anyOf = (parts: string[]): string => parts.filter(Boolean).map(escapeRegex).join("|");
  const special = new RegExp(anyOf([options.separator, quote, "\n", "\r"]));
  const escaped = new RegExp(anyOf([quote, escape]), "g");
  return (raw, isFirst) => {
    const text = trimmed(raw, options);
    // Quotes are what tells an empty string from a null.
    const needsQuotes =
      options.quotesAll || text === "" || special.test(text) || (isFirst && text[0] === (comment || "#"));
    return needsQuotes && quote ? quote + text.replace(escaped, (character) => escape + character) + quote : text;
  };
}

export interface CsvFormatter {
  header(names: readonly string[]): string;
  lines(batch: Batch): string;
}

export function csvFormatter(options: CsvOptions): CsvFormatter {
  const quoted = quoting(options);
  const cellReader = (vector: Vector, index: number): ((row: number) => string) => {
    const read = valueReader(vector);
    const cell = (row: number): string => {
      const value = read(row);
      return value === null ? options.nullValue : quoted(textOf(value, vector.type, options), index === 0);
    };
    const codes = vector.type === "string" && entryCount(vector.entries) < vector.length ? vector.codes : null;
    const known: string[] = [];
    return codes
      ? (row) => (isValid(vector.validity, row) ? (known[codes[row]] ??= cell(row)) : options.nullValue)
      : cell;
  };
  return {
    header: (names) =>
      options.header ? `${names.map((name, index) => quoted(name, index === 0)).join(options.separator)}\n` : "",
    lines({ columns, length }) {
      const cells = columns.map(cellReader);
      let text = "";
      for (let row = 0; row < length; row++) {
        let line = cells[0](row);
        for (let index = 1; index < cells.length; index++) line += options.separator + cells[index](row);
        // An empty line would be skipped when read back, and the row lost.
        text += `${line || quoted("", true)}\n`;
      }
      return text;
    },
  };
}
