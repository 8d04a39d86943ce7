import type { DataFile } from "../../plan/logical.js";
import type { Options } from "../../plan/query.js";
import type { Field } from "../../values/types.js";
import type { FileFormat } from "../format.js";
import { optionsFromSettings, readOptions, writeOptions } from "./options.js";

const EXTENSIONS = { SNAPPY: ".snappy.parquet", GZIP: ".gz.parquet", UNCOMPRESSED: ".parquet" };

/** The libraries are loaded on first use, so that an executor which never meets Parquet starts sooner. */
export const parquetFormat: FileFormat = {
  label: "Parquet",
  optionNames: [
    "mergeSchema",
    "datetimeRebaseMode",
    "int96RebaseMode",
    "parquet.block.size",
    "parquet.block.row.count.limit",
    "parquet.page.verify-checksum.enabled",
  ],
  checkOptions: (options, purpose) => void (purpose === "write" ? writeOptions(options) : readOptions(options)),
  optionsFromSettings,
  isSplittable: () => true,
  async *scan(request, split, counters) {
    yield* (await import("./scan.js")).scanParquet(request, split, counters);
  },
  extension: (options) => EXTENSIONS[writeOptions(options).codec],
  async encoderFor(fields, options) {
    const { ParquetEncoder } = await import("./write.js");
    return (emit) => new ParquetEncoder(fields, writeOptions(options), emit);
  },
};

export async function inferParquetFields(files: readonly DataFile[], options: Options): Promise<Field[]> {
  const { parquetFields } = await import("./infer.js");
  return parquetFields(files, readOptions(options));
}
