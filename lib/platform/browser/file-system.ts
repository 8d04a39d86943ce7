// Files, for a worker: the contract's operations on files/tree.ts, with the errors that a POSIX system gives.
import picomatch from "picomatch/posix.js";
import type { FileReader, FileStatus, FileSystem, FileWriter } from "../contract.js";
import { appended, asBlob, contentOf, EMPTY, readInto, type Content, type Piece } from "./files/content.js";
import { isFolder, tree, type Entry, type FileEntry, type Folder } from "./files/tree.js";
import { paths } from "./paths.js";

const { dirname, join, resolve } = paths;

const PROBLEMS = {
  ENOENT: "no such file or directory",
  ENOTDIR: "not a directory",
  EISDIR: "illegal operation on a directory",
  EEXIST: "file already exists",
  ENOTEMPTY: "directory not empty",
  EINVAL: "invalid argument",
};

function fail(code: keyof typeof PROBLEMS, path: string): never {
  throw Object.assign(new Error(`${code}: ${PROBLEMS[code]}, '${path}'`), { code, path });
}

const find = (path: string): Entry | undefined => tree.find(resolve(path));
const entryAt = (path: string): Entry => find(path) ?? fail("ENOENT", path);

function folderAt(path: string): Folder {
  const entry = entryAt(path);
  return isFolder(entry) ? entry : fail("ENOTDIR", path);
}

function fileAt(path: string): FileEntry {
  const entry = entryAt(path);
  return isFolder(entry) ? fail("EISDIR", path) : entry;
}

function statusOf(entry: Entry): FileStatus {
  return {
    size: isFolder(entry) ? 0 : entry.content.size,
    mtimeMs: isFolder(entry) ? 0 : entry.modified,
    isDirectory: () => isFolder(entry),
    isFile: () => !isFolder(entry),
  };
}

function put(path: string, content: Content, modified = performance.timeOrigin + performance.now()): void {
  folderAt(dirname(resolve(path)));
  if (isFolder(find(path))) fail("EISDIR", path);
  tree.apply({ kind: "write", path: resolve(path), file: { content, modified } });
}

function bytesOf(content: string | ArrayBufferView): Uint8Array {
  if (typeof content === "string") return new TextEncoder().encode(content);
  return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
}

function open(path: string): FileReader {
  const file = fileAt(path);
  return { read: (bytes, position) => readInto(bytes, file.content, position), close: () => undefined };
}

function firstBytes(path: string, count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  open(path).read(bytes, 0);
  return bytes;
}

/** What is written shows in the file once it is closed. */
function create(path: string): FileWriter {
  const file = { content: EMPTY };
  put(path, EMPTY);
  tree.unfinished.add(file);
  return {
    write(bytes) {
      file.content = appended(file.content, bytes);
    },
    close() {
      tree.unfinished.delete(file);
      if (find(path)) put(path, file.content);
    },
  };
}

function rename(from: string, to: string): void {
  const entry = entryAt(from);
  const target = find(to);
  if (entry === target) return;
  folderAt(dirname(resolve(to)));
  if (resolve(to).startsWith(`${resolve(from)}/`)) fail("EINVAL", to);
  if (target && isFolder(entry) && folderAt(to).size > 0) fail("ENOTEMPTY", to);
  if (target && !isFolder(entry)) fileAt(to);
  tree.apply({ kind: "rename", path: resolve(from), to: resolve(to) });
}

function makeFolder(path: string): void {
  if (find(path)) fail("EEXIST", path);
  folderAt(dirname(resolve(path)));
  tree.apply({ kind: "makeFolder", path: resolve(path) });
}

function makeFolders(path: string): void {
  if (isFolder(find(path))) return;
  const parent = dirname(resolve(path));
  if (!find(parent)) makeFolders(parent);
  makeFolder(path);
}

function removeTree(path: string): void {
  if (find(path)) tree.apply({ kind: "remove", path: resolve(path) });
}

const listTree = (folder: string): string[] => Array.from(tree.walk(folderAt(folder)), ([path]) => path);

export const fileSystem: FileSystem = {
  exists: (path) => find(path) !== undefined,
  hasEntry: (path) => find(path) !== undefined,
  status: (path) => statusOf(entryAt(path)),
  statusIfAny(path) {
    const entry = find(path);
    return entry && statusOf(entry);
  },
  list: (folder) => [...folderAt(folder).keys()],
  listTree,
  glob(pattern, folder) {
    const matches = picomatch(pattern);
    const below = isFolder(find(folder)) ? listTree(folder) : [];
    return below.filter((path) => matches(path)).map((path) => resolve(folder, path));
  },
  realPath(path) {
    entryAt(path);
    return resolve(path);
  },
  // There are no links.
  readLink: (path) => fail(find(path) ? "EINVAL" : "ENOENT", path),

  readText: (path) => Buffer.from(firstBytes(path, fileAt(path).content.size).buffer).toString(),
  open,
  create,
  write: (path, content) => put(path, appended(EMPTY, bytesOf(content))),
  append: (path, content) => put(path, appended(find(path) ? fileAt(path).content : EMPTY, bytesOf(content))),
  truncate: (path, size) => put(path, appended(EMPTY, firstBytes(path, size))),
  copy: (from, to) => put(to, fileAt(from).content),
  rename,

  makeFolder,
  makeFolders,
  makeTemporaryFolder(prefix) {
    const path = join(prefix + Math.random().toString(36).slice(2, 8).padEnd(6, "0"));
    makeFolder(path);
    return path;
  },
  removeFile(path) {
    if (isFolder(find(path))) fail("EISDIR", path);
    removeTree(path);
  },
  removeTree,
};

/** Makes stored bytes, such as a file that was dropped on the page, the file at a path. Nothing is copied. */
export function mount(path: string, piece: Piece): void {
  makeFolders(dirname(resolve(path)));
  put(path, contentOf(piece), piece instanceof File ? piece.lastModified : undefined);
}

export const blobOf = (path: string): Blob => asBlob(fileAt(path).content);
