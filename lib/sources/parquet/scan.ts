import { parquetRead, type ColumnMetaData, type RowGroup, type SchemaTree } from "hyparquet";
import { readOnLoan, readRange } from "../../columns/block-file.js";
import { buildVector, constantVector } from "../../columns/build.js";
import { during, Loan } from "../../columns/loan.js";
import { BATCH_ROWS, type Vector } from "../../columns/vector.js";
import type { Batches } from "../../operators/operator.js";
import { raiseDoubt } from "../../operators/task-scope.js";
import { messageOf, SparkError } from "../../values/errors.js";
import { toLong } from "../../values/long.js";
import {
  elementType,
  isArray,
  quotedName,
  sameName,
  type DataType,
  type Field,
  type Value,
} from "../../values/types.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import type { FileSplit } from "../splits.js";
import { aligned } from "./aligned.js";
import { PARSERS, readFooter, type Footer } from "./footer.js";
import { DECOMPRESSORS, isVectorLike, readPages } from "./pages.js";
import { mayHaveMatch, type ColumnSummary } from "./skipping.js";
import { annotationOf, canReadAs, typeOfColumn } from "./types.js";

/** The file's column for a field. A file that lacks it gives nulls. */
function columnFor({ name, type }: Field, { columns }: Footer, path: string): SchemaTree | undefined {
  const column =
    columns.find(({ element }) => element.name === name) ?? columns.find(({ element }) => sameName(element.name, name));
  const stored = column && typeOfColumn(column);
  if (!column || (stored && canReadAs(stored, type))) return column;
  throw new SparkError(
    "FAILED_READ_FILE.PARQUET_COLUMN_DATA_TYPE_MISMATCH",
    `The column \`${name}\` of ${path} is ${stored ? quotedName(stored) : "of a type not known here"}, and cannot be read as ${quotedName(type)}.`,
  );
}

const chunkOf = ({ columns }: RowGroup, column?: SchemaTree): ColumnMetaData | undefined =>
  column && columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === column.element.name)?.meta_data;

function startOf({ dictionary_page_offset: dictionary, data_page_offset: data }: ColumnMetaData): number {
  return Number(dictionary && (dictionary < data || !data) ? dictionary : data);
}

/** A row group belongs to the split that its middle lies in. */
function isInSplit({ columns }: RowGroup, { start, end }: FileSplit): boolean {
  const chunks = columns.flatMap(({ meta_data }) => meta_data ?? []);
  const middle = startOf(chunks[0]) + chunks.reduce((sum, chunk) => sum + Number(chunk.total_compressed_size), 0) / 2;
  return middle >= start && middle < end;
}

function summaryOf(group: RowGroup, column: SchemaTree | undefined): ColumnSummary {
  if (!column) return { hasNulls: true, hasValues: false };
  const { min_value, max_value, null_count } = chunkOf(group, column)?.statistics ?? {};
  // A long string's bound may be cut in mid-character, and INT96 has no agreed order.
  const usable = (bound: unknown): ColumnSummary["min"] => {
    if (typeof bound === "bigint") return toLong(bound);
    if (typeof bound === "string") return bound.includes("\uFFFD") ? undefined : bound;
    return typeof bound === "boolean" || (typeof bound === "number" && !Number.isNaN(bound)) ? bound : undefined;
  };
  const isOrdered = column.element.type !== "INT96" && annotationOf(column.element) !== "DECIMAL";
  return {
    ...(isOrdered && { min: usable(min_value), max: usable(max_value) }),
    hasNulls: null_count !== 0n,
    hasValues: null_count !== group.num_rows,
  };
}

function valueOf(decoded: unknown, type: DataType): Value {
  if (decoded === null || decoded === undefined) return null;
  if (isArray(type)) return Array.from(decoded as unknown[], (item) => valueOf(item, elementType(type)));
  return typeof decoded === "bigint" ? toLong(decoded) : (decoded as Value);
}

/** Lists, rarer encodings and values that need converting are left to hyparquet. */
async function readByLibrary(
  path: string,
  footer: Footer,
  group: RowGroup,
  column: SchemaTree,
  type: DataType,
): Promise<Vector[]> {
  const vectors: Vector[] = [];
  await parquetRead({
    file: {
      byteLength: footer.fileBytes,
      slice: (start, end = footer.fileBytes) => readRange(path, start, end - start).buffer,
    },
    metadata: { ...footer.metadata, row_groups: [group], num_rows: group.num_rows },
    columns: [column.element.name],
    compressors: DECOMPRESSORS,
    parsers: PARSERS,
    onComplete: (rows) => vectors.push(buildVector(type, rows.length, (row) => valueOf(rows[row][0], type))),
  });
  return vectors;
}

function* nulls(type: DataType): Iterable<Vector> {
  for (;;) yield constantVector(type, null, BATCH_ROWS);
}

function doubtOtherColumns({ fields, isInferred, options }: ScanRequest, { columns }: Footer, path: string): void {
  if (!isInferred || options.mergeschema !== undefined) return;
  const known = new Set(fields.map(({ name }) => name.toLowerCase()));
  const other = columns.find((column) => !known.has(column.element.name.toLowerCase()) && typeOfColumn(column));
  const problem = `its column \`${other?.element.name}\` is left out, since the first file lacks it. Set option("mergeSchema", true).`;
  if (other) raiseDoubt({ path, kind: "columns", problem });
}

/** Reads only the wanted columns, and only of the row groups whose statistics do not rule out the filters. */
export async function* scanParquet(request: ScanRequest, split: FileSplit, counters: ReadCounters): Batches {
  const { path } = split;
  const { wanted, filters } = request;
  const footer = readFooter(path);
  doubtOtherColumns(request, footer, path);
  const columns = new Map(wanted.map((field) => [field.id, columnFor(field, footer, path)]));
  counters.bytesRead += footer.bytes;
  const groupLoan = new Loan();
  try {
    for (const group of footer.metadata.row_groups.filter((each) => each.num_rows > 0 && isInSplit(each, split))) {
      if (!filters.every((filter) => mayHaveMatch(filter, ({ id }) => summaryOf(group, columns.get(id))))) {
        counters.rowGroupsSkipped++;
        continue;
      }
      counters.rowGroupsRead++;
      const pages: Iterable<Vector>[] = [];
      for (const { id, type } of wanted) {
        const column = columns.get(id);
        const chunk = chunkOf(group, column);
        const size = Number(chunk?.total_compressed_size ?? 0);
        counters.bytesRead += size;
        if (!column || !chunk) pages.push(nulls(type));
        else if (isVectorLike(column, chunk, type))
          pages.push(
            readPages(
              during(groupLoan, () => readOnLoan(path, startOf(chunk), size)),
              chunk,
              column,
              type,
              groupLoan,
            ),
          );
        else pages.push(await readByLibrary(path, footer, group, column, type));
      }
      for (const batch of aligned(pages, Number(group.num_rows))) {
        counters.recordsRead += batch.length;
        yield batch;
      }
      groupLoan.end();
    }
  } catch (error) {
    throw new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot read ${path}, which may be damaged: ${messageOf(error)}.`);
  } finally {
    groupLoan.end();
  }
}
