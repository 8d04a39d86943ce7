// Keeps generated folders for the next visit, in IndexedDB. They can always be generated again, so a store that is full
// or blocked costs only time.
import { fileSystem, join } from "#platform";
import { openDB, type IDBPDatabase } from "idb";
import { blobOf, mount } from "../../platform/browser/file-system.js";

/** The bundle writes a digest of the generators' code here, so that data from other code is never taken for current. */
declare const GENERATORS_DIGEST: string;

interface KeptFolder {
  readonly madeBy: string;
  readonly files: readonly (readonly [path: string, content: Blob])[];
}

const FOLDERS = "folders";

async function withStore<Result>(use: (store: IDBPDatabase) => Promise<Result>): Promise<Result> {
  const store = await openDB("shufflebook-data", 1, { upgrade: (created) => void created.createObjectStore(FOLDERS) });
  try {
    return await use(store);
  } finally {
    store.close();
  }
}

/** Puts a folder that was kept among the worker's files, and says whether there was one. */
export async function restoreFolder(directory: string): Promise<boolean> {
  try {
    const kept = await withStore<KeptFolder | undefined>((store) => store.get(FOLDERS, directory));
    if (kept?.madeBy !== GENERATORS_DIGEST) return false;
    // A browser that is short of disk may drop a Blob's file and leave its record.
    await Promise.all(kept.files.map(([, content]) => content.slice(-1).arrayBuffer()));
    for (const [path, content] of kept.files) mount(path, content);
    return true;
  } catch {
    return false;
  }
}

/** Says whether the folder could be kept. */
export async function keepFolder(directory: string): Promise<boolean> {
  const paths = fileSystem.listTree(directory).map((path) => join(directory, path));
  const files = paths.filter((path) => fileSystem.status(path).isFile()).map((path) => [path, blobOf(path)] as const);
  const folder: KeptFolder = { madeBy: GENERATORS_DIGEST, files };
  try {
    await withStore((store) => store.put(FOLDERS, folder, directory));
  } catch {
    return false;
  }
  // The stored Blobs are on disk, so taking them in place of the generated ones frees memory.
  return restoreFolder(directory);
}
