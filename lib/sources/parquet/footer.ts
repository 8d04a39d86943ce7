import { fileSystem } from "#platform";
import { parquetMetadata, parquetSchema, type ParquetParsers, type RowGroup } from "hyparquet";
import { readRange } from "../../columns/block-file.js";
import { bytesOf } from "../../columns/vector.js";
import { messageOf, SparkError } from "../../values/errors.js";
import { columnsOf, type FileField } from "./columns.js";
import { MisreadError } from "../../values/misread-error.js";

const CANNOT_READ_FOOTER = "FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER";
const TAIL_BYTES = 8;
const MAGIC = "PAR1";
const ENCRYPTED_MAGIC = "PARE";

const asStored = <T>(value: T): T => value;

/**
 * These parsers make hyparquet leave statistics as they are stored, so that they can be converted just as the values
 * are.
 */
const PARSERS: Partial<ParquetParsers> = {
  stringFromBytes: asStored,
  dateFromDays: asStored,
  timestampFromMilliseconds: asStored,
  timestampFromMicroseconds: asStored,
  timestampFromNanoseconds: asStored,
};

export interface Footer {
  readonly columns: readonly FileField[];
  readonly rowGroups: readonly RowGroup[];
  /** The footer's key-value metadata, such as the version of the Spark that wrote the file. */
  readonly keyValues: ReadonlyMap<string, string>;
  readonly createdBy: string;
  readonly bytes: number;
}

function parse(stored: Uint8Array<ArrayBuffer>): Footer {
  const metadata = parquetMetadata(stored.buffer, { parsers: PARSERS, geoparquet: false });
  return {
    columns: columnsOf(parquetSchema(metadata)),
    rowGroups: metadata.row_groups,
    keyValues: new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value ?? ""])),
    createdBy: metadata.created_by ?? "",
    bytes: stored.length,
  };
}

/** A small file has a smaller footer than this, and pays in full each time that it is opened, as it does in Spark. */
const LEAST_REMEMBERED_BYTES = 4 << 10;
const MOST_REMEMBERED_BYTES = 1 << 20;
const MOST_REMEMBERED_FOOTERS = 8;
const remembered: { readonly stored: Uint8Array; readonly footer: Footer }[] = [];

/**
 * Every task of a large file reads the same footer, and parsing it can take longer than a column does. So the last few
 * are remembered by their bytes, which also makes sure that a file which has changed is never taken for the old one.
 */
function parsedOnce(stored: Uint8Array<ArrayBuffer>): Footer {
  if (stored.length < LEAST_REMEMBERED_BYTES || stored.length > MOST_REMEMBERED_BYTES) return parse(stored);
  const known = remembered.find(
    (each) => each.stored.length === stored.length && Buffer.compare(bytesOf(each.stored), bytesOf(stored)) === 0,
  );
  if (known) return known.footer;
  const footer = parse(stored);
  remembered.unshift({ stored, footer });
  remembered.splice(MOST_REMEMBERED_FOOTERS);
  return footer;
}

/**
 * Reads the footer at the end of a Parquet file. It lists the columns, and for each column of each row group, its place
 * in the file and its least and greatest value.
 */
export function readFooter(path: string): Footer {
  try {
    const fileBytes = fileSystem.status(path).size;
    const tail = Buffer.from(readRange(path, Math.max(0, fileBytes - TAIL_BYTES), Math.min(fileBytes, TAIL_BYTES)));
    const magic = tail.toString("latin1", 4);
    if (magic === ENCRYPTED_MAGIC)
      throw new MisreadError(
        CANNOT_READ_FOOTER,
        `Cannot read ${path}: it is encrypted, and there is no way to give a key here. Ask for a copy without encryption.`,
      );
    const bytes = magic === MAGIC ? tail.readUInt32LE(0) + TAIL_BYTES : Infinity;
    if (bytes > fileBytes) throw new Error("it is not a Parquet file, or it has been cut short");
    return parsedOnce(readRange(path, fileBytes - bytes, bytes));
  } catch (error) {
    if (error instanceof MisreadError) throw error;
    throw new SparkError(CANNOT_READ_FOOTER, `Cannot read ${path}: ${messageOf(error)}.`);
  }
}
