import { FORMAT_NAMES, type QueryStep } from "../plan/query.js";
import { parseSchema } from "../plan/sql/ddl.js";
import { checkOptions } from "../sources/formats.js";
import { checkJdbcOptions } from "../sources/jdbc/options.js";
import { SparkError } from "../values/errors.js";
import type { Field } from "../values/types.js";
import { requireText } from "./arguments.js";
import { checkedTableName } from "./catalog.js";
import type { DataFrame } from "./data-frame.js";
import { SourceOptions, type GivenOptions } from "./source-options.js";

type Paths = string | readonly string[];

/** `spark.read`. A path is a file, a folder or a glob, relative to the working directory. */
export class DataFrameReader extends SourceOptions {
  private fields?: readonly Field[];

  /** @internal */
  constructor(
    private readonly frameOf: (step: QueryStep) => DataFrame,
    isRemote: boolean,
  ) {
    super(isRemote);
  }

  /** Such as "id BIGINT, `Plate Type` STRING". */
  schema(ddl: string): this {
    this.fields = parseSchema(requireText(ddl, "A schema"));
    return this;
  }

  /** `options` may hold a `schema` too, as PySpark's keyword arguments do. */
  csv(path: Paths, options?: GivenOptions): DataFrame {
    return this.loadAs("csv", path, options);
  }

  json(path: Paths, options?: GivenOptions): DataFrame {
    return this.loadAs("json", path, options);
  }

  text(path: Paths, options?: GivenOptions): DataFrame {
    return this.loadAs("text", path, options);
  }

  parquet(path: Paths, options?: GivenOptions): DataFrame;
  parquet(...paths: string[]): DataFrame;
  parquet(path: Paths, ...rest: (GivenOptions | string | undefined)[]): DataFrame {
    const more = rest.filter((item) => typeof item === "string");
    return this.loadAs(
      "parquet",
      [path, more].flat(),
      rest.find((item) => typeof item === "object"),
    );
  }

  /** A table of a PostgreSQL database. The options are those of `format("jdbc")`. */
  jdbc(url: string, table: string, options: GivenOptions = {}): DataFrame {
    return this.format("jdbc")
      .options({ ...options, url, dbtable: table })
      .load();
  }

  table(name: string): DataFrame {
    return this.frameOf({ kind: "table", name: checkedTableName(name, this.isRemote) });
  }

  load(path?: Paths): DataFrame {
    const format = this.formatAmong([...FORMAT_NAMES, "jdbc"]);
    if (format === "jdbc") {
      if (this.fields)
        throw new SparkError(
          "_LEGACY_ERROR_TEMP_1189",
          "A database gives its own schema. Leave out schema(), and cast afterwards.",
        );
      if (!this.isRemote) checkJdbcOptions(this.given, "read");
      return this.frameOf({ kind: "jdbc", options: this.given });
    }
    const { path: optional, ...options } = this.given;
    const paths = [path ?? optional].flat().map((each) => requireText(each || undefined, "A path"));
    if (!this.isRemote) checkOptions(format, options, "read");
    return this.frameOf({
      kind: "files",
      source: { format, paths, directory: process.cwd(), options, schema: this.fields },
    });
  }

  private loadAs(format: string, path: Paths, options: GivenOptions = {}): DataFrame {
    if (typeof options !== "object") throw new SparkError("NOT_DICT", "To read several paths, put them in one array.");
    const { schema, ...rest } = options;
    if (schema !== undefined) this.schema(schema as string);
    return this.format(format).options(rest).load(path);
  }
}
