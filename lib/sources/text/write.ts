import type { Batch } from "../../columns/vector.js";
import { startOfDay } from "../../values/calendar.js";
import { compileDatePattern } from "../../values/date-pattern.js";
import { traitsOf } from "../../values/type-traits.js";
import { entryFor, type DataType, type Long, type TypeTable, type Value } from "../../values/types.js";
import type { FileEncoder } from "../format.js";
import { encoderOf } from "./charsets.js";
import { compressorOf, ENDINGS } from "./codecs.js";
import type { TextOptions } from "./options.js";
import type { StorageOptions } from "./storage-options.js";

const DEFAULT_TIMESTAMPS = compileDatePattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");

export type TextWriter = (value: NonNullable<Value>) => string;

/** Gives the function that spells a column's values in CSV and JSON. Most types are spelled as a cast spells them. */
export function textWriter(type: DataType, options: TextOptions): TextWriter {
  const { datePattern, timestampPattern = DEFAULT_TIMESTAMPS } = options;
  const asCast = traitsOf(type).format;
  const writers: TypeTable<TextWriter> = {
    void: asCast,
    boolean: asCast,
    int: asCast,
    long: asCast,
    float: asCast,
    double: asCast,
    string: asCast,
    date: (days) => datePattern?.format(startOfDay(days as number)) || asCast(days),
    timestamp: (micros) => timestampPattern.format(micros as Long),
    array: () => asCast,
  };
  return entryFor(writers, type);
}

export const textExtension = (plain: string, { codec }: StorageOptions): string =>
  codec ? plain + ENDINGS[codec][0] : plain;

/** Gives a function that starts a file: the header, and then the lines of each batch, encoded and compressed. */
export async function linesEncoder(
  header: string,
  linesOf: (batch: Batch) => string,
  { encoding, codec }: StorageOptions,
): Promise<(emit: (bytes: Uint8Array) => void) => FileEncoder> {
  const encode = await encoderOf(encoding);
  const startFile = await compressorOf(codec);
  return (emit) => {
    const compress = startFile(emit);
    let startsFile = true;
    const send = (lines: string, endsFile: boolean): void => {
      const text = startsFile ? header + lines : lines;
      compress(encode(text, startsFile), endsFile);
      startsFile &&= text === "";
    };
    return { write: (batch) => send(linesOf(batch), false), finish: () => send("", true) };
  };
}
