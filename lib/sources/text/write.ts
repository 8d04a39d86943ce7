import type { Batch } from "../../columns/vector.js";
import { startOfDay } from "../../values/calendar.js";
import { compileDatePattern } from "../../values/date-pattern.js";
import { formatValue } from "../../values/type-traits.js";
import type { DataType, Long, Value } from "../../values/types.js";
import type { FileEncoder } from "../format.js";
import { encoderOf } from "./charsets.js";
import { compressorOf, ENDINGS } from "./codecs.js";
import type { TextOptions } from "./options.js";
import type { StorageOptions } from "./storage-options.js";

const DEFAULT_TIMESTAMPS = compileDatePattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");

export function textOf(value: NonNullable<Value>, type: DataType, options: TextOptions): string {
  if (type === "timestamp") return (options.timestampPattern ?? DEFAULT_TIMESTAMPS).format(value as Long);
  return (type === "date" && options.datePattern?.format(startOfDay(value as number))) || formatValue(value, type);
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
