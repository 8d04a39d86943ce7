import { buildVector } from "../../columns/build.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import { quotedName, sameName, type Field } from "../../values/types.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import type { FileSplit } from "../splits.js";
import { blocksOf, readHeader } from "./container.js";
import { cannotRead, columnsOf, compileSchema, type AvroColumn } from "./schema.js";

const WIDENINGS = ["int long", "int double", "float double"];

function columnFor({ name, type }: Field, columns: readonly AvroColumn[]): AvroColumn | undefined {
  const column = columns.find((own) => own.name === name) ?? columns.find((own) => sameName(own.name, name));
  if (!column || column.type === type || column.type === "void" || WIDENINGS.includes(`${column.type} ${type}`))
    return column;
  throw new Error(`its column \`${name}\` is ${quotedName(column.type)}, where ${quotedName(type)} was expected`);
}

/** Rows are stored whole, so every byte is read. Columns that are not wanted are stepped over without being decoded. */
export function* scanAvro({ wanted }: ScanRequest, split: FileSplit, counters: ReadCounters): Iterable<Batch> {
  try {
    const header = readHeader(split.path);
    const columns = wanted.map((field) => columnFor(field, columnsOf(header)));
    const schema = header.schema as { fields: { name: string }[] };
    const stored = compileSchema(schema) as ReturnType<typeof compileSchema> & {
      fields: { name: string; type: unknown }[];
    };
    const kept = stored.fields.filter(({ name }) => columns.some((column) => column?.name === name));
    const narrow = compileSchema({ ...schema, fields: kept.map(({ name, type }) => ({ name, type })) });
    const resolver = narrow.createResolver(stored);

    let records: Record<string, never>[] = [];
    const flush = (): Batch => {
      const rows = records;
      records = [];
      counters.recordsRead += rows.length;
      const vectors = columns.map((column, index) =>
        buildVector(wanted[index].type, rows.length, (row) =>
          column && rows[row][column.name] !== null ? column.convert(rows[row][column.name]) : null,
        ),
      );
      return { length: rows.length, columns: vectors };
    };
    for (const { rows, plain } of blocksOf(split, header, counters)) {
      for (let row = 0, at = 0; row < rows; row++) {
        const { value, offset } = narrow.decode(plain, at, resolver);
        if (offset < 0) throw new Error("a block has fewer rows than it says");
        records.push(value);
        at = offset;
      }
      if (records.length >= BATCH_ROWS / 4) yield flush();
    }
    yield flush();
  } catch (error) {
    throw cannotRead(split.path, error);
  }
}
