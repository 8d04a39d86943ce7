import { dirname } from "#platform";
import type { DataFile } from "../plan/logical.js";
import { SparkError, warn } from "../values/errors.js";
import { requireUniqueNames, sameName, type Field, type Value } from "../values/types.js";
import { quotedName } from "../values/type-traits.js";
import type { ListedFile } from "./listing.js";
import { NULL_FOLDER, partitionFoldersOf, unescaped, type PartitionFolder } from "./partition-names.js";
import { inferredReading, readingAs, type FolderReading } from "./partition-values.js";

// Partition discovery: from the paths of a table's files to its partition columns, and to each file's values of them.

interface PlacedFile extends ListedFile {
  /** The folder above its partition folders, or its own folder if it is in none. */
  readonly table: string;
  readonly folders: readonly PartitionFolder[];
}

function placed(files: readonly ListedFile[]): PlacedFile[] {
  let place = { table: "", folders: [] as PartitionFolder[] };
  return files.map((file, index) => {
    const previous = files[index - 1] as ListedFile | undefined;
    const isSibling = previous?.base === file.base && dirname(previous.path) === dirname(file.path);
    if (!isSibling) place = partitionFoldersOf(file.base, file.path);
    const { path, bytes, root, base, isWanted } = file;
    return { path, bytes, root, base, isWanted, table: place.table, folders: place.folders };
  });
}

/** Each of the files that lie in partition folders, once, however many of the source's paths lead to it. */
function partitioned(files: readonly PlacedFile[]): PlacedFile[] {
  const loose = files.find(({ folders, isWanted }) => folders.length === 0 && isWanted);
  if (loose)
    warn(
      `${loose.path} lies beside partition folders, so it is not read. Move it into one, or read it by its own path.`,
    );
  const inFolders = files.filter(({ folders }) => folders.length > 0);
  return [...new Map(inFolders.map((file) => [file.path, file])).values()];
}

/** Tables that are named one by one may be read together. Tables that merely lie in one folder may not. */
function requireOneTableEach(files: readonly PlacedFile[]): void {
  const tables = new Map<string, string>();
  for (const { root, table } of files) {
    const other = tables.get(root) ?? table;
    if (other !== table)
      throw new SparkError(
        "CONFLICTING_DIRECTORY_STRUCTURES",
        `${root} holds more than one table: ${other} and ${table}. Read them apart and use unionByName().`,
      );
    tables.set(root, table);
  }
}

function requireSameColumns(files: readonly PlacedFile[]): void {
  const columnsOf = ({ folders }: PlacedFile): string => folders.map(({ column }) => column).join("/");
  const [first] = files;
  const expected = columnsOf(first);
  const odd = files.find((file) => !sameName(columnsOf(file), expected));
  if (odd)
    throw new SparkError(
      "CONFLICTING_PARTITION_COLUMN_NAMES",
      `The folders of ${first.path} stand for the columns [${expected}], but those of ${odd.path} for [${columnsOf(odd)}]. ` +
        "Move one of them out, or read them apart and use unionByName().",
    );
  requireUniqueNames(
    first.folders.map(({ column }) => ({ name: column })),
    `the folders of ${first.path}`,
  );
}

function valueOf({ column, raw }: PartitionFolder, { type, parse }: FolderReading, path: string): Value {
  if (raw === NULL_FOLDER) return null;
  const value = parse(raw);
  if (value !== null) return value;
  throw new SparkError(
    "INVALID_PARTITION_VALUE",
    `The folder ${column}=${unescaped(raw)} of ${path} does not hold a ${quotedName(type)}.`,
  );
}

/**
 * Reads the partition columns off the files' paths. Their types are those of `declared`, or else inferred if
 * `infersTypes`.
 */
export function discoverPartitions(
  listed: readonly ListedFile[],
  declared: readonly Field[],
  infersTypes: boolean,
): { files: DataFile[]; partitionFields: Field[] } {
  let files = placed(listed);
  if (files.some(({ folders }) => folders.length > 0)) {
    requireOneTableEach(files);
    files = partitioned(files);
    requireSameColumns(files);
  }
  const columns = (files[0]?.folders ?? []).map(({ column }, level) => {
    const given = declared.find((field) => sameName(field.name, column));
    if (given) return { name: given.name, reading: readingAs(given.type, listed[0].timeZone) };
    const raws = [...new Set(files.map(({ folders }) => folders[level].raw))].filter((raw) => raw !== NULL_FOLDER);
    // A column of nothing but nulls has no type, even with inference off.
    const reading = infersTypes || raws.length === 0 ? inferredReading(raws, listed[0].timeZone) : readingAs("string");
    if (reading.warning) warn(`The partition column \`${column}\` ${reading.warning}`);
    return { name: column, reading };
  });
  return {
    files: files
      .filter(({ isWanted }) => isWanted)
      .map(({ path, bytes, folders }) => ({
        path,
        bytes,
        partitionValues: folders.map((folder, level) => valueOf(folder, columns[level].reading, path)),
      })),
    partitionFields: columns.map(({ name, reading }) => ({ name, type: reading.type, nullable: true })),
  };
}
