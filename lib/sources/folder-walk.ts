import { dirname, fileSystem, join } from "#platform";
import { namesIn } from "./owners.js";
import { isPartitionFolder, partitionFoldersOf } from "./partition-names.js";
import { workFileAt, type WorkFile } from "./work-files.js";
import type { FileStatus } from "../platform/contract.js";

export interface FoundFile {
  readonly path: string;
  readonly bytes: number;
  /** In whole milliseconds since 1970, as Spark sees it. */
  readonly modified: number;
}

interface Entry {
  readonly name: string;
  readonly path: string;
  readonly stats: FileStatus;
}

/** Spark passes over names such as `_SUCCESS` and `.part-0.crc`, and over a file that Hadoop is still copying. */
export const isHidden = (name: string): boolean => /^(\.|_[^=]*$)|\._COPYING_$/.test(name);

export const foundFile = (path: string, { size, mtimeMs }: FileStatus): FoundFile => ({
  path,
  bytes: size,
  modified: Math.floor(mtimeMs),
});

const isPlainFolder = ({ name, stats }: Entry): boolean => stats.isDirectory() && !isPartitionFolder(name);

/** Finds data files, and notes what else it meets on the way. */
export class FolderWalk {
  readonly warnings: string[] = [];
  /** The work files of writes to the folders below where the walk began. */
  readonly workFiles: WorkFile[] = [];
  /** The globs that matched nothing. */
  readonly unmatched: string[] = [];
  private readonly rechecks: (() => boolean)[] = [];

  /** Gives the names that `list` finds, and remembers them for `isUnchanged`. */
  observe(list: () => string[]): string[] {
    const names = list();
    this.rechecks.push(() => list().join("\0") === names.join("\0"));
    return names;
  }

  /**
   * Whether a second walk would find the same names. Each write gives its files new names, so sizes need no second
   * look.
   */
  isUnchanged(): boolean {
    return this.rechecks.every((recheck) => recheck());
  }

  /** Looks for work files in a folder that is not itself walked. */
  inspect(folder: string): void {
    for (const name of this.observe(() => namesIn(folder))) this.noteWorkFile(folder, name);
  }

  /**
   * Every file at or below the path, or with `entersPlainFolders` off only those in it and in its partition folders.
   */
  filesAt(path: string, entersPlainFolders: boolean): FoundFile[] {
    const stats = fileSystem.status(path);
    return stats.isDirectory() ? this.filesAmong(this.entriesOf(path), entersPlainFolders) : [foundFile(path, stats)];
  }

  /**
   * The files of a table, by Spark's rule: a folder that is not a partition's is read only if it is inside a partition,
   * or if it leads to the partitions.
   */
  tableFilesAt(path: string, isInPartition: boolean): FoundFile[] {
    const stats = fileSystem.status(path);
    if (!stats.isDirectory()) return [foundFile(path, stats)];
    const entries = this.entriesOf(path);
    if (isInPartition) return this.filesAmong(entries, true);
    if (entries.every(isPlainFolder)) {
      const files = this.filesAmong(entries, true);
      if (files.some((file) => partitionFoldersOf(path, file.path).folders.length > 0)) return files;
    }
    return this.filesAmong(this.withoutPlainFolders(entries), true);
  }

  private filesAmong(entries: readonly Entry[], entersPlainFolders: boolean): FoundFile[] {
    return (entersPlainFolders ? entries : this.withoutPlainFolders(entries)).flatMap(({ path, stats }) =>
      stats.isDirectory() ? this.filesAmong(this.entriesOf(path), entersPlainFolders) : foundFile(path, stats),
    );
  }

  private withoutPlainFolders(entries: readonly Entry[]): Entry[] {
    const skipped = entries.find(isPlainFolder);
    if (skipped)
      this.warnings.push(
        `The folders inside ${dirname(skipped.path)}, such as ${skipped.name}, are not read. To read them, set the option recursiveFileLookup.`,
      );
    return entries.filter((entry) => !isPlainFolder(entry));
  }

  private noteWorkFile(folder: string, name: string): void {
    const workFile = name.startsWith(".") && workFileAt(join(folder, name));
    if (workFile) this.workFiles.push(workFile);
  }

  private entriesOf(folder: string): Entry[] {
    const entries: Entry[] = [];
    for (const name of this.observe(() => fileSystem.list(folder).sort())) {
      this.noteWorkFile(folder, name);
      if (isHidden(name)) continue;
      const path = join(folder, name);
      const stats = fileSystem.statusIfAny(path);
      if (stats) {
        entries.push({ name, path, stats });
      } else {
        this.warnings.push(`${path} is a link that leads nowhere, so it is not read.`);
        // The entry may instead have been moved aside by a commit for a moment, so look for it again later.
        this.rechecks.push(() => !fileSystem.exists(path));
      }
    }
    return entries;
  }
}
