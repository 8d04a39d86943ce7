import { host, join, sep } from "#platform";

// A partitioned table keeps some of its columns in the names of its folders, such as `state=NY/year=2016`.

export const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

/**
 * The characters that are escaped in a folder's name. The slash is among them, and every name has an `=`, so no value
 * can lead out of the table's folder.
 */
const NEEDS_ESCAPE = /[^ -~\u0080-\uffff]|["#%'*/:=?\\{[\]^]/g;

/**
 * Spark escapes the first four on Windows only. The others are this engine's own: Windows drops a final dot, and takes
 * a name such as `aux.id=1` for a device.
 */
const NEEDS_ESCAPE_ON_WINDOWS = /[ <>|]|\.$|(?<=^(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³]))\./gi;

const percentCode = (character: string): string => `%${Buffer.from(character).toString("hex").toUpperCase()}`;

export const unescaped = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

/** The name of the folder for the rows in which a column has the value that `text` spells. */
export function folderName(column: string, text: string | null, isWindows = host.isWindows): string {
  // A folder whose name began with a dot would be hidden from every reader.
  const key = column.replace(NEEDS_ESCAPE, percentCode).replace(/^\./, percentCode);
  const value = text ? text.replace(NEEDS_ESCAPE, percentCode) : NULL_FOLDER;
  const name = `${key}=${value}`;
  return isWindows ? name.replace(NEEDS_ESCAPE_ON_WINDOWS, percentCode) : name;
}

export const isPartitionFolder = (name: string): boolean => name.indexOf("=") > 0;

export interface PartitionFolder {
  readonly column: string;
  /** The value as the folder's name has it, escapes and all. */
  readonly raw: string;
}

export function parseFolderName(name: string): PartitionFolder {
  const equalsSign = name.indexOf("=");
  return { column: unescaped(name.slice(0, equalsSign)), raw: name.slice(equalsSign + 1) };
}

/**
 * The partition folders between `base` and a file, and the table's folder above them. As in Spark they are the last
 * unbroken run of such folders, so for `a=1/x/b=2/y/file` there is only `b=2`.
 */
export function partitionFoldersOf(base: string, file: string): { table: string; folders: PartitionFolder[] } {
  // Both paths are normalized, and `base` is the file or a folder above it.
  const names = file.slice(base.length).split(sep).filter(Boolean).slice(0, -1);
  const end = names.findLastIndex(isPartitionFolder) + 1;
  const start = names.slice(0, end).findLastIndex((name) => !isPartitionFolder(name)) + 1;
  const above = end === 0 ? names : names.slice(0, start);
  return { table: join(base, ...above), folders: names.slice(start, end).map(parseFolderName) };
}
