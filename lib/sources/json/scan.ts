import { vectorOf } from "../../columns/build.js";
import type { Batches } from "../../operators/operator.js";
import { MICROS_PER_SECOND } from "../../values/calendar.js";
import { fitsLong, multiplyExact } from "../../values/long.js";
import { parseLong } from "../../values/parse.js";
import {
  elementType,
  isArray,
  isDatetime,
  isFractional,
  isNumeric,
  quotedName,
  type DataType,
  type Value,
} from "../../values/types.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import type { FileSplit } from "../splits.js";
import { fieldParser } from "../text/field-parser.js";
import type { TextOptions } from "../text/options.js";
import { doubtRecord, recordText, typeAdvice, withoutMalformed } from "../text/records.js";
import { JsonSyntaxError, parseRecord, type Json } from "./parse.js";
import { readJsonRecords } from "./records.js";

/** Gives undefined for a value that is not of the type. */
type Converter = (json: Json) => Value | undefined;

const SPECIAL_NUMBER = /^(NaN|[+-]?(Infinity|INF))$/;

function converter(type: DataType, options: TextOptions): Converter {
  const parse = fieldParser(type, options);
  const element = isArray(type) ? converter(elementType(type), options) : undefined;
  const number = (text: string): Value | undefined => parse(text.replace("INF", "Infinity")) ?? undefined;
  return (json) => {
    if (json === null) return null;
    if (type === "string") return typeof json === "string" ? json : json.text;
    if (typeof json === "string") {
      if (isFractional(type) && SPECIAL_NUMBER.test(json)) return number(json);
      return isDatetime(type) ? (parse(json) ?? undefined) : undefined;
    }
    if (json.kind === "array") {
      const items = element && json.items.map(element);
      return items?.includes(undefined) ? undefined : (items as Value[] | undefined);
    }
    if (json.kind === "boolean") return type === "boolean" ? json.text === "true" : undefined;
    if (json.kind === "object") return undefined;
    if (type !== "timestamp") return isNumeric(type) ? number(json.text) : undefined;
    const seconds = parseLong(json.text);
    const micros = seconds === null ? undefined : multiplyExact(seconds, MICROS_PER_SECOND);
    return micros !== undefined && fitsLong(micros) ? micros : undefined;
  };
}

/** Every line is parsed whole, whichever columns are wanted. That, and the names on each line, make JSON slow to scan. */
export async function* scanJson(
  { fields, wanted }: ScanRequest,
  options: TextOptions,
  split: FileSplit,
  counters: ReadCounters,
): Batches {
  const converters = wanted.map(({ type }) => converter(type, options));
  const trailingAdvice = `what follows its first value is ignored. ${options.multiLine ? "If each line is a record, leave out the option multiLine." : "Put each record on a line of its own."}`;
  const corruptAt = wanted.findIndex(({ name }) => name === options.corruptRecordColumn);
  const known = {
    ...options,
    hasChosenMode: options.hasChosenMode || fields.some(({ name }) => name === options.corruptRecordColumn),
  };
  for await (const records of readJsonRecords(split, options)) {
    const columns = wanted.map((): Value[] => []);
    const problems = new Map<number, string>();
    const recordOfRow: number[] = [];
    for (let record = 0; record < records.starts.length; record++) {
      const text = recordText(records, record);
      const parsed = parseRecord(text, () => doubtRecord(records, record, "trailing", trailingAdvice));
      for (const members of parsed instanceof JsonSyntaxError ? [undefined] : parsed) {
        const row = recordOfRow.push(record) - 1;
        if (parsed instanceof JsonSyntaxError)
          problems.set(
            row,
            parsed.message + (options.multiLine ? "" : " (for records of several lines, see the option multiLine)"),
          );
        wanted.forEach(({ name, type }, index) => {
          const value = converters[index](members?.get(name) ?? null);
          if (value === undefined)
            problems.set(row, `the value of \`${name}\` is not of the type ${quotedName(type)}${typeAdvice(type)}`);
          columns[index].push(value ?? null);
        });
        if (corruptAt >= 0) columns[corruptAt][row] = problems.has(row) ? text : null;
      }
    }
    counters.bytesRead += records.text.length;
    counters.recordsRead += recordOfRow.length;
    const batch = {
      length: recordOfRow.length,
      columns: wanted.map(({ type }, index) => vectorOf(type, columns[index])),
    };
    yield withoutMalformed(batch, problems, records, known, (row) => recordOfRow[row]);
  }
}
