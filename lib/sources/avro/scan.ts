import { buildVector } from "../../columns/build.js";
import { during, lentEach, Loan } from "../../columns/loan.js";
import { BATCH_ROWS, type Batch } from "../../columns/vector.js";
import { warnAboutFile } from "../../operators/task-scope.js";
import type { ReadCounters, ScanRequest } from "../format.js";
import { rebaseInRead } from "../legacy-calendar/reading.js";
import { dependsOnCalendar } from "../stored-values.js";
import type { FileSplit } from "../splits.js";
import { decompressed } from "./compression.js";
import { blocksOf, cannotRead, readHeader, type Block } from "./container.js";
import { kernelReader } from "./kernel-reader.js";
import { isIgnored, readOptions } from "./options.js";
import { columnReadings, type OpenFile } from "./readings.js";
import { rowDecoder, type DecodedRow } from "./row-codec.js";
import { TypeFinder } from "./columns.js";

function warnOfOtherColumns({ fields, isInferred }: ScanRequest, { path, header, options }: OpenFile): void {
  if (!isInferred || options.avroSchema || options.positionalFieldMatching) return;
  const known = new Set(fields.map(({ name }) => name.toLowerCase()));
  const other = new TypeFinder().fieldsOf(header.schema).find(({ name }) => !known.has(name.toLowerCase()));
  const problem = `its column \`${other?.name}\` is left out, since the first file lacks it. Give a schema that has it.`;
  if (other) warnAboutFile({ path, kind: "columns", problem });
}

type BlocksDecoder = (blocks: readonly Block[]) => Batch;

/** Decodes uncompressed blocks a row at a time, by all of Avro's and Spark's rules. */
export function rowReader({ wanted, fields }: Pick<ScanRequest, "wanted" | "fields">, file: OpenFile): BlocksDecoder {
  const readings = columnReadings(wanted, fields, file);
  const decode = rowDecoder(file.header.schema, new Set(readings.map(({ position }) => position)));
  return (blocks) => {
    const decoded: DecodedRow[] = [];
    for (const { rows, body } of blocks) {
      let at = 0;
      for (let row = 0; row < rows; row++) {
        const { value, offset } = decode(body, at);
        if (offset < 0) throw new Error("a block has fewer rows than it says");
        decoded.push(value);
        at = offset;
      }
      if (at < body.length) throw new Error("a block has more rows than it says");
    }
    const columns = readings.map(({ valueOf }, index) =>
      buildVector(wanted[index].type, decoded.length, (row) => valueOf(decoded[row])),
    );
    return { length: decoded.length, columns };
  };
}

/**
 * The kernels read the values as they are stored, so they are not used where an option or the calendar changes them.
 */
function blocksDecoder(request: ScanRequest, file: OpenFile): BlocksDecoder {
  const { path, header, options } = file;
  const byRows = rowReader(request, file);
  const rebase = rebaseInRead(path, header.keyValues, "datetime", options.datetimeRebaseMode);
  const changesDates = rebase && request.wanted.some(({ type }) => dependsOnCalendar(type));
  if (changesDates || options.avroSchema || options.positionalFieldMatching) return byRows;
  const byKernels = kernelReader(header.schema, request.wanted);
  return (blocks) => byKernels?.(blocks) ?? byRows(blocks);
}

/** Rows are stored whole, so every byte is read. Columns that are not wanted are stepped over without being decoded. */
export async function* scanAvro(request: ScanRequest, split: FileSplit, counters: ReadCounters): AsyncIterable<Batch> {
  const { path } = split;
  const options = readOptions(request.options);
  if (isIgnored(path, options)) return;
  // The uncompressed blocks, and the batch that is made of them, are all on this loan.
  const loan = new Loan();
  try {
    const header = readHeader(path);
    const file = { path, header, options };
    warnOfOtherColumns(request, file);
    const decode = blocksDecoder(request, file);

    const pending: Block[] = [];
    let pendingRows = 0;
    const flush = (): Batch => {
      const batch = during(loan, () => decode(pending.splice(0)));
      pendingRows = 0;
      counters.recordsRead += batch.length;
      return batch;
    };
    for (const { rows, body } of lentEach(blocksOf(split, header, counters))) {
      pending.push({ rows, body: await during(loan, () => decompressed(body, header.codec)) });
      pendingRows += rows;
      if (pendingRows < BATCH_ROWS / 4) continue;
      yield flush();
      loan.end();
    }
    yield flush();
  } catch (error) {
    throw cannotRead(path, error);
  } finally {
    loan.end();
  }
}
