import { gzipSync } from "node:zlib";
import type { Batch } from "../../columns/vector.js";
import { startOfDay } from "../../values/calendar.js";
import { compileDatePattern } from "../../values/date-pattern.js";
import { formatValue } from "../../values/format.js";
import type { DataType, Long, Value } from "../../values/types.js";
import type { FileEncoder } from "../format.js";
import type { TextOptions } from "./options.js";

const DEFAULT_TIMESTAMPS = compileDatePattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");

export function textOf(value: NonNullable<Value>, type: DataType, options: TextOptions): string {
  if (type === "timestamp") return (options.timestampPattern ?? DEFAULT_TIMESTAMPS).format(value as Long);
  return (type === "date" && options.datePattern?.format(startOfDay(value as number))) || formatValue(value, type);
}

export const textExtension = (plain: string, { isGzipped }: TextOptions): string => (isGzipped ? `${plain}.gz` : plain);

/** A gzip file may be several compressed pieces end to end, so each batch is compressed alone. */
export function linesEncoder(
  header: string,
  linesOf: (batch: Batch) => string,
  { isGzipped }: TextOptions,
): (emit: (bytes: Uint8Array) => void) => FileEncoder {
  return (emit) => {
    let pending: string | undefined = header;
    const send = (lines: string): void => {
      const text = (pending ?? "") + lines;
      pending = undefined;
      emit(isGzipped ? gzipSync(text) : Buffer.from(text));
    };
    return {
      write: (batch) => send(linesOf(batch)),
      finish() {
        if (pending !== undefined) send("");
      },
    };
  };
}
