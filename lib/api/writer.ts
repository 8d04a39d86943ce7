import type { Destination, Options, SaveMode } from "../plan/query.js";
import { warnOfUnknownOptions } from "../sources/csv/options.js";
import { localPath } from "../sources/listing.js";
import { SparkError } from "../values/errors.js";
import { formatNamed, requireText, withOptions, type OptionValue } from "./arguments.js";

const MODES: ReadonlyMap<string, SaveMode> = new Map([
  ["error", "errorifexists"],
  ["errorifexists", "errorifexists"],
  ["default", "errorifexists"],
  ["append", "append"],
  ["overwrite", "overwrite"],
  ["ignore", "ignore"],
]);

/** `df.write`. A write makes a folder, with a file for each partition. */
export class DataFrameWriter {
  private formatName?: string;
  private saveMode: SaveMode = "errorifexists";
  private given: Options = {};

  /** @internal */
  constructor(private readonly writeTo: (destination: Destination) => Promise<void>) {}

  /** `noop` computes every row and keeps none. */
  format(name: string): this {
    this.formatName = requireText(name, "A format");
    return this;
  }

  /** What to do if the path exists: `error` (the default), `append`, `overwrite` or `ignore`. */
  mode(name: string): this {
    const mode = MODES.get(requireText(name, "A save mode").toLowerCase());
    if (!mode)
      throw new SparkError(
        "INVALID_SAVE_MODE",
        `There is no save mode "${name}". Use one of: ${[...MODES.keys()].join(", ")}.`,
      );
    this.saveMode = mode;
    return this;
  }

  option(name: string, value: OptionValue): this {
    return this.options({ [name]: value });
  }

  options(options: Readonly<Record<string, OptionValue>>): this {
    this.given = withOptions(this.given, options);
    return this;
  }

  /** `options` may hold a `mode` too, as PySpark's keyword arguments do. */
  async csv(path: string, { mode, ...options }: Readonly<Record<string, OptionValue>> = {}): Promise<void> {
    if (mode !== undefined) this.mode(mode as string);
    return this.format("csv").options(options).save(path);
  }

  async save(path?: string): Promise<void> {
    const format = formatNamed(this.formatName, ["csv", "noop"]);
    if (format === "noop") return this.writeTo({ format });
    warnOfUnknownOptions(this.given);
    const target = localPath(requireText(path || undefined, "A path"), process.cwd());
    return this.writeTo({ format, path: target, mode: this.saveMode, options: this.given });
  }
}
