import type { RowGroup } from "hyparquet";
import { constantVector } from "../../columns/build.js";
import { Loan } from "../../columns/loan.js";
import { BATCH_ROWS, type Batch, type Vector } from "../../columns/vector.js";
import { warnAboutFile } from "../../operators/task-scope.js";
import { messageOf, SparkError } from "../../values/errors.js";
import type { DataType } from "../../values/types.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import type { FileSplit } from "../splits.js";
import { aligned } from "./aligned.js";
import { readFooter } from "./footer.js";
import { readOptions } from "./options.js";
import { chunkOf, readChunk, startOf } from "./read-chunk.js";
import { readingFor, type OpenFile } from "./readings.js";
import { mayHaveMatch } from "./skipping.js";
import { summaryOf } from "./statistics.js";
import { sumOf } from "../../values/sum.js";

// A Parquet file is cut across into row groups. A row group holds one chunk for each column, and a chunk is a series of
// compressed pages. A footer says where every chunk lies, and the least and greatest value in it.
//
// So a scan can avoid most of a file. It reads the footer, skips the row groups whose statistics rule out a filter
// (skipping.ts), and from the others reads only the chunks of the wanted columns (read-chunk.ts).

/** A row group belongs to the split that its middle lies in. */
function isInSplit({ columns }: RowGroup, { start, end }: FileSplit): boolean {
  const chunks = columns.flatMap(({ meta_data }) => meta_data ?? []);
  const size = sumOf(chunks, (chunk) => Number(chunk.total_compressed_size));
  const middle = chunks.length > 0 ? startOf(chunks[0]) + size / 2 : 0;
  return middle >= start && middle < end;
}

function* nulls(type: DataType): Iterable<Vector> {
  for (;;) yield constantVector(type, null, BATCH_ROWS);
}

function warnOfOtherColumns({ fields, isInferred, options }: ScanRequest, { footer, path }: OpenFile): void {
  if (!isInferred || options.mergeschema !== undefined) return;
  const known = new Set(fields.map(({ name }) => name.toLowerCase()));
  const other = footer.columns.find(({ name, type }) => type && !known.has(name.toLowerCase()));
  const problem = `its column \`${other?.name}\` is left out, since the first file lacks it. Set option("mergeSchema", true).`;
  if (other) warnAboutFile({ path, kind: "columns", problem });
}

/** Reads only the wanted columns, and only of the row groups whose statistics do not rule out the filters. */
export function* scanParquet(request: ScanRequest, split: FileSplit, counters: ReadCounters): Iterable<Batch> {
  const { path } = split;
  const { wanted, filters, isInferred } = request;
  const footer = readFooter(path);
  const file = { path, footer, options: readOptions(request.options) };
  warnOfOtherColumns(request, file);
  const readings = new Map(wanted.map((field) => [field.id, readingFor(field, file, isInferred)]));
  counters.bytesRead += footer.bytes;
  const groupLoan = new Loan();
  try {
    for (const group of footer.rowGroups.filter((each) => each.num_rows > 0 && isInSplit(each, split))) {
      if (!filters.every((filter) => mayHaveMatch(filter, ({ id }) => summaryOf(group, readings.get(id))))) {
        counters.rowGroupsSkipped++;
        continue;
      }
      counters.rowGroupsRead++;
      const columns = wanted.map(({ id, type }) => {
        const reading = readings.get(id);
        if (!reading) return nulls(type);
        const chunk = chunkOf(group, reading);
        counters.bytesRead += Number(chunk.total_compressed_size);
        return readChunk(chunk, reading, file, groupLoan);
      });
      for (const batch of aligned(columns, Number(group.num_rows))) {
        counters.recordsRead += batch.length;
        yield batch;
      }
      groupLoan.end();
    }
  } catch (error) {
    if (error instanceof SparkError) throw error;
    throw new SparkError("FAILED_READ_FILE.NO_HINT", `Cannot read ${path}, which may be damaged: ${messageOf(error)}.`);
  } finally {
    groupLoan.end();
  }
}
