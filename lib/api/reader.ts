import type { Options, QueryStep } from "../plan/query.js";
import { parseSchema } from "../plan/sql/ddl.js";
import { csvOptions, warnOfUnknownOptions } from "../sources/csv/options.js";
import { SparkError } from "../values/errors.js";
import type { Field } from "../values/types.js";
import { formatNamed, requireText, withOptions, type OptionValue } from "./arguments.js";
import type { DataFrame } from "./data-frame.js";

/** `spark.read`. A path is a file, a folder or a glob, relative to the working directory. */
export class DataFrameReader {
  private formatName?: string;
  private fields?: readonly Field[];
  private given: Options = {};

  /** @internal */
  constructor(private readonly frameOf: (step: QueryStep) => DataFrame) {}

  format(name: string): this {
    this.formatName = requireText(name, "A format");
    return this;
  }

  /** Such as "id BIGINT, `Plate Type` STRING". */
  schema(ddl: string): this {
    this.fields = parseSchema(requireText(ddl, "A schema"));
    return this;
  }

  option(name: string, value: OptionValue): this {
    return this.options({ [name]: value });
  }

  options(options: Readonly<Record<string, OptionValue>>): this {
    this.given = withOptions(this.given, options);
    return this;
  }

  /** `options` may hold a `schema` too, as PySpark's keyword arguments do. */
  csv(path: string | readonly string[], options: Readonly<Record<string, OptionValue>> = {}): DataFrame {
    if (typeof options !== "object") throw new SparkError("NOT_DICT", "To read several paths, put them in one array.");
    const { schema, ...rest } = options;
    if (schema !== undefined) this.schema(schema as string);
    return this.format("csv").options(rest).load(path);
  }

  load(path: string | readonly string[]): DataFrame {
    const format = formatNamed(this.formatName, ["csv"]);
    const paths = [path].flat().map((each) => requireText(each || undefined, "A path"));
    warnOfUnknownOptions(this.given);
    csvOptions(this.given, "read");
    return this.frameOf({
      kind: "files",
      source: { format, paths, directory: process.cwd(), options: this.given, schema: this.fields },
    });
  }
}
