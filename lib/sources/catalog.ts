import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FORMAT_NAMES, type FileSource, type FormatName, type Layout, type Options } from "../plan/query.js";
import { backticked } from "../plan/sql/column-name.js";
import { parseSchema } from "../plan/sql/ddl.js";
import { messageOf, nearest, SparkError } from "../values/errors.js";
import { sqlName, type Field } from "../values/types.js";
import { recover, recoverIn, stagingFor } from "./journal.js";
import { localPath } from "./listing.js";

// Each table's entry is a hidden file in the table's own folder of the warehouse. One rename then commits the entry along with
// the data, and processes that share a warehouse have no common file to fight over.

const ENTRY_FILE = ".table.json";
const FORMAT_VERSION = 1;

export interface TableEntry extends Layout {
  readonly name: string;
  readonly format: FormatName;
  /** The partition columns come last. */
  readonly fields: readonly Field[];
  readonly options: Options;
  /** Where the files are, if that is outside the warehouse. Dropping such a table leaves them. */
  readonly location?: string;
}

/** Spark keeps a table's name in lower case, and allows only characters that are safe in a path. */
export function tableNamed(given: string): string {
  const parts = given
    .toLowerCase()
    .replace(/`(\w+)`/g, "$1")
    .split(".");
  if (!parts.every((part) => /^\w+$/.test(part)))
    throw new SparkError(
      "INVALID_SCHEMA_OR_RELATION_NAME",
      `"${given}" is not a valid name for a table. Use letters, digits and _.`,
    );
  const namespace = parts.slice(0, -1).join(".");
  if (["", "default", "spark_catalog.default"].includes(namespace)) return parts[parts.length - 1];
  throw new SparkError("SCHEMA_NOT_FOUND", `There is no database "${namespace}". The only one here is "default".`);
}

function parseEntry(name: string, text: string): TableEntry {
  const { version, format, columns, options, partitionedBy, bucketing, location } = JSON.parse(text);
  if (version > FORMAT_VERSION)
    throw new Error(`it has the format version ${version}, from a later Shufflebook. Upgrade this one`);
  const fields = (columns as { name: string; type: string }[]).map(({ name, type }): Field => ({
    name,
    type: type.includes("void") ? (type as Field["type"]) : parseSchema(`c ${type}`)[0].type,
    nullable: true,
  }));
  const areColumns = (names: unknown): boolean =>
    Array.isArray(names) && names.every((each) => fields.some((field) => field.name === each));
  const hasSoundBuckets =
    !bucketing ||
    (Number.isInteger(bucketing.count) &&
      bucketing.count > 0 &&
      [bucketing.columns, bucketing.sortedBy].every(areColumns));
  if (version !== FORMAT_VERSION || !FORMAT_NAMES.includes(format) || !areColumns(partitionedBy) || !hasSoundBuckets)
    throw new Error("it has been altered");
  return { name, format, fields, options: { ...options }, partitionedBy, bucketing, location };
}

/** The tables under `spark.sql.warehouse.dir`. It keeps nothing in memory, so every session sees the same ones. */
export class Catalog {
  private readonly warehouse: string;

  /** Plans show a table's folder the way `setting` spells it, as they show any other path. */
  constructor(
    private readonly setting: string,
    private readonly directory: string,
  ) {
    this.warehouse = localPath(setting, directory);
  }

  folderOf(name: string): string {
    return join(this.warehouse, name);
  }

  has(name: string): boolean {
    recover(this.folderOf(name));
    return this.hasEntry(name);
  }

  private hasEntry(name: string): boolean {
    return existsSync(join(this.folderOf(name), ENTRY_FILE));
  }

  names(): string[] {
    recoverIn(this.warehouse);
    return existsSync(this.warehouse)
      ? readdirSync(this.warehouse)
          .filter((name) => /^\w+$/.test(name) && this.hasEntry(name))
          .sort()
      : [];
  }

  entry(name: string): TableEntry {
    const path = join(this.folderOf(name), ENTRY_FILE);
    if (!this.has(name)) throw this.notFound(name);
    try {
      return parseEntry(name, readFileSync(path, "utf8"));
    } catch (error) {
      throw new SparkError(
        "CANNOT_READ_TABLE_ENTRY",
        `Cannot read ${path}: ${messageOf(error)}. The table's files have not been touched.`,
      );
    }
  }

  sourceOf({ name, format, fields, options, partitionedBy, bucketing, location }: TableEntry): FileSource {
    const paths = [location ?? `${(this.setting || ".").replace(/\/$/, "")}/${name}`];
    return {
      format,
      paths,
      directory: this.directory,
      options,
      schema: fields,
      table: { name, partitionedBy, bucketing },
    };
  }

  /** Puts the entry in a folder that is about to become the table's. */
  stageEntry(folder: string, { format, fields, options, partitionedBy, bucketing, location }: TableEntry): void {
    const columns = fields.map(({ name, type }) => ({ name, type: sqlName(type) }));
    const stored = { version: FORMAT_VERSION, format, columns, options, partitionedBy, bucketing, location };
    writeFileSync(join(folder, ENTRY_FILE), `${JSON.stringify(stored, null, 2)}\n`);
  }

  drop(name: string): void {
    if (!this.has(name)) throw this.notFound(name);
    // Out of sight first, so that a failure halfway cannot leave part of a table.
    const hidden = stagingFor(this.folderOf(name));
    renameSync(this.folderOf(name), hidden);
    rmSync(hidden, { recursive: true });
  }

  private notFound(name: string): SparkError {
    const others = nearest(name, this.names(), 5).map(backticked).join(", ");
    return new SparkError(
      "TABLE_OR_VIEW_NOT_FOUND",
      `There is no table \`${name}\` in ${this.warehouse}.${others && ` It has ${others}.`}`,
    );
  }
}
