// Keeps generated folders for the next visit. IndexedDB holds the list of their files, and also their bytes where the
// browser has no disk for workers. They can always be generated again, so a store that is full or blocked costs only time.
import { fileSystem, join } from "#platform";
import { openDB, type IDBPDatabase } from "idb";
import { blobOf, mount } from "../../platform/browser/file-system.js";
import { isExtent, type Piece } from "../../platform/browser/files/content.js";
import { closeSegment, deleteClosedSegments, hasDisk, openExtent, Segment } from "../../platform/browser/files/disk.js";
import type { Extent } from "../../platform/browser/files/disk.js";

/** The bundle writes a digest of the generators' code here, so that data from other code is never taken for current. */
declare const GENERATORS_DIGEST: string;

interface KeptFolder {
  readonly madeBy: string;
  readonly files: readonly (readonly [path: string, content: Piece])[];
}

const FOLDERS = "folders";
const COPIED_BYTES = 4 << 20;

async function withStore<Result>(use: (store: IDBPDatabase) => Promise<Result>): Promise<Result> {
  const store = await openDB("shufflebook-data", 1, { upgrade: (created) => void created.createObjectStore(FOLDERS) });
  try {
    return await use(store);
  } finally {
    store.close();
  }
}

/** A browser that is short of disk may drop a file's bytes and leave its record. */
async function isWhole(content: Piece): Promise<boolean> {
  if (isExtent(content)) return openExtent(content);
  await content.slice(-1).arrayBuffer();
  return true;
}

/** Puts a folder that was kept among the worker's files, and says whether there was one. */
export async function restoreFolder(directory: string): Promise<boolean> {
  try {
    const kept = await withStore<KeptFolder | undefined>((store) => store.get(FOLDERS, directory));
    if (kept?.madeBy !== GENERATORS_DIGEST) return false;
    for (const [, content] of kept.files) {
      if (!(await isWhole(content))) return false;
    }
    for (const [path, content] of kept.files) mount(path, content);
    return true;
  } catch {
    return false;
  }
}

async function record(directory: string, files: KeptFolder["files"]): Promise<void> {
  const folder: KeptFolder = { madeBy: GENERATORS_DIGEST, files };
  await withStore((store) => store.put(FOLDERS, folder, directory));
}

function copyFile(path: string, segment: Segment): Extent {
  const at = segment.size;
  const { size } = fileSystem.status(path);
  const buffer = new Uint8Array(Math.min(size, COPIED_BYTES));
  const file = fileSystem.open(path);
  for (let position = 0; position < size; position += buffer.length) {
    const count = file.read(buffer, position);
    segment.append(buffer.subarray(0, count));
  }
  file.close();
  return { segment: segment.name, at, size };
}

async function keepOnDisk(directory: string, paths: readonly string[]): Promise<void> {
  const prefix = `kept-${directory.replaceAll("/", "-")}-`;
  // Any earlier copy is out of date or damaged, or the folder would not have been generated.
  await deleteClosedSegments(prefix);
  const segment = await Segment.create(prefix);
  try {
    const files = paths.map((path) => [path, copyFile(path, segment)] as const);
    segment.flush();
    await record(directory, files);
  } catch (error) {
    // The reader's own work needs the room.
    closeSegment(segment.name);
    await deleteClosedSegments(prefix);
    throw error;
  }
}

function keepAsBlobs(directory: string, paths: readonly string[]): Promise<void> {
  const files = paths.map((path) => [path, blobOf(path)] as const);
  return record(directory, files);
}

/** Says whether the folder could be kept. */
export async function keepFolder(directory: string): Promise<boolean> {
  const entries = fileSystem.listTree(directory).map((path) => join(directory, path));
  const paths = entries.filter((path) => fileSystem.status(path).isFile());
  try {
    await (hasDisk ? keepOnDisk(directory, paths) : keepAsBlobs(directory, paths));
  } catch {
    return false;
  }
  // Taking the kept files in place of the generated ones frees the space of those.
  return restoreFolder(directory);
}
