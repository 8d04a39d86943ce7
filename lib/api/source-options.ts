import type { Options } from "../plan/query.js";
import { SparkError } from "../values/errors.js";
import { requireText, type OptionValue } from "./arguments.js";

export type GivenOptions = Readonly<Record<string, OptionValue>>;

/** What a reader and a writer share: a format, which is Parquet unless another is named, and its options. */
export class SourceOptions {
  /** @internal */
  protected given: Options = {};
  private formatName = "parquet";

  /** @internal A server has formats and options of its own, so for one they go unchecked. */
  constructor(protected readonly isRemote: boolean) {}

  /**
   * Names the format for `load` or `save`: "parquet", "csv", "json", "text", "avro", "jdbc" or, to write nothing,
   * "noop".
   */
  format(source: string): this {
    this.formatName = requireText(source, "A format");
    return this;
  }

  /** Sets one option of the format, such as `option("header", true)`. The case of a key does not matter. */
  option(key: string, value: OptionValue): this {
    return this.options({ [key]: value });
  }

  /** Sets several options of the format at once, such as `options({ header: true, sep: ";" })`. */
  options(options: GivenOptions): this {
    for (const [spelling, value] of Object.entries(options)) {
      if (value === undefined || value === null) continue;
      const name = spelling.toLowerCase();
      const others = Object.entries(this.given).filter(([other]) => other.toLowerCase() !== name);
      this.given = { ...Object.fromEntries(others), [name]: String(value) };
      // A server hands options on to Parquet or to a JDBC driver, which do mind their case. A path is not sent as an
      // option.
      if (this.isRemote && name !== "path") this.given = { ...this.given, [spelling]: String(value) };
    }
    return this;
  }

  /** A notebook prints the value of a cell's last line, and the options may hold a password. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.constructor.name} for ${this.formatName}`;
  }

  /** @internal Spark still accepts the name of the package that CSV support began in. */
  protected formatAmong<Format extends string>(known: readonly Format[]): Format {
    const format = known.find((each) => each === this.formatName.toLowerCase().replace("com.databricks.spark.", ""));
    if (format || this.isRemote) return format ?? (this.formatName as Format);
    throw new SparkError(
      "DATA_SOURCE_NOT_FOUND",
      `There is no format "${this.formatName}" here. Call format() with one of: ${known.join(", ")}.`,
    );
  }
}
