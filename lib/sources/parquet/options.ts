import type { Options } from "../../plan/query.js";
import { SparkError } from "../../values/errors.js";
import { OptionReader } from "../options.js";

const CODECS = { snappy: "SNAPPY", gzip: "GZIP", none: "UNCOMPRESSED", uncompressed: "UNCOMPRESSED" } as const;

export interface ParquetOptions {
  readonly codec: (typeof CODECS)[keyof typeof CODECS];
  /** A row group is closed once it has this many bytes, or this many rows. */
  readonly rowGroupBytes: number;
  readonly rowGroupRows: number;
  readonly mergeSchema: boolean;
}

export function parquetOptions(options: Options): ParquetOptions {
  const reader = new OptionReader("Parquet", options);
  const codec = reader.text("compression")?.toLowerCase() ?? "snappy";
  if (!Object.hasOwn(CODECS, codec)) {
    throw new SparkError(
      "CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION",
      `Parquet cannot be written with the compression "${codec}" here. Use one of: ${Object.keys(CODECS).join(", ")}.`,
    );
  }
  const positive = (name: string, fallback: number): number =>
    reader.wholeNumber(name, fallback) > 0
      ? reader.wholeNumber(name, fallback)
      : reader.invalid(name, reader.text(name) ?? "", "1 or more");
  return {
    codec: CODECS[codec as keyof typeof CODECS],
    rowGroupBytes: positive("parquet.block.size", 128 * 2 ** 20),
    rowGroupRows: positive("parquet.block.row.count.limit", 2 ** 31 - 1),
    mergeSchema: reader.flag("mergeSchema"),
  };
}
