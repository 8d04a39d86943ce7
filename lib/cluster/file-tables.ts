import { attribute, idCounter } from "../plan/expression.js";
import type { DataFile, FileTable } from "../plan/logical.js";
import type { PhysicalPlan } from "../plan/physical.js";
import type { FileSource } from "../plan/query.js";
import type { Settings } from "../plan/settings.js";
import { requireUniqueNames } from "../planner/analyzer/union.js";
import { csvOptions } from "../sources/csv/options.js";
import { mergeInferred, textColumns } from "../sources/csv/schema.js";
import { listFiles } from "../sources/listing.js";
import { SparkError } from "../values/errors.js";
import type { DataType, Field } from "../values/types.js";
import type { LocalCluster } from "./local-cluster.js";

/** Finds the files and the columns of the sources that queries read. */
export class FileTables {
  private readonly schemas = new WeakMap<FileSource, Promise<readonly Field[]>>();

  constructor(private readonly cluster: LocalCluster) {}

  /** Files are listed afresh for each query. Columns are found once for each source, since inferring them takes a job. */
  async open(source: FileSource, settings: Settings): Promise<FileTable> {
    const files = listFiles(source);
    const schema = this.schemas.get(source) ?? this.findFields(source, files, settings);
    this.schemas.set(source, schema);
    try {
      return { source, files, fields: await schema };
    } catch (error) {
      this.schemas.delete(source);
      throw error;
    }
  }

  private async findFields(
    source: FileSource,
    files: readonly DataFile[],
    settings: Settings,
  ): Promise<readonly Field[]> {
    const options = csvOptions(source.options, "read");
    if (!source.schema && files.length === 0) {
      throw new SparkError(
        "UNABLE_TO_INFER_SCHEMA",
        `There are no files in ${source.paths.join(", ")}. To read it as empty, give a schema.`,
      );
    }
    // A file can hold a null in any column, whatever the schema says.
    const fields = source.schema?.map((field) => ({ ...field, nullable: true })) ?? (await textColumns(files, options));
    requireUniqueNames(fields, `the columns of ${source.paths.join(", ")}`);
    if (fields.some(({ name, type }) => name === options.corruptRecordColumn && type !== "string")) {
      throw new SparkError(
        "INVALID_CORRUPT_RECORD_TYPE",
        `The column \`${options.corruptRecordColumn}\` must be a STRING.`,
      );
    }
    if (source.schema || !options.inferSchema) return fields;
    const types = await this.inferTypes(
      { source: { ...source, options: { ...source.options, mode: "PERMISSIVE" } }, files, fields },
      settings,
    );
    return fields.map((field, index) => ({ ...field, type: types[index] === "void" ? "string" : types[index] }));
  }

  private async inferTypes(table: FileTable, settings: Settings): Promise<DataType[]> {
    const physical: PhysicalPlan = { kind: "FileScan", table, output: table.fields.map(attribute), filters: [] };
    const found = await this.cluster.runJob(
      "inferSchema",
      { physical, isAdaptive: false, nextId: idCounter() },
      settings,
      async (plan, scheduler) => {
        const { partitions } = await scheduler.stageFor(plan);
        return scheduler.runner.run(plan, partitions, { kind: "inferTypes", options: table.source.options });
      },
    );
    return table.fields.map((_, index) => found.map((types) => types[index]).reduce(mergeInferred, "void"));
  }
}
