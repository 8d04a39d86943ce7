import {
  appendFileSync,
  closeSync,
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { FileReader, FileSystem, FileWriter, Paths } from "../contract.js";
import { modules } from "./modules.js";

/** Node takes the length of one read as an int32. */
const LARGEST_READ = 2 ** 30;

function open(path: string): FileReader {
  const file = openSync(path, "r");
  return {
    read: (bytes, position) => readSync(file, bytes, 0, Math.min(bytes.length, LARGEST_READ), position),
    close: () => closeSync(file),
  };
}

function create(path: string): FileWriter {
  const file = openSync(path, "w");
  return { write: (bytes) => writeFileSync(file, bytes), close: () => closeSync(file) };
}

function glob(pattern: string, folder: string): string[] {
  const { globSync } = modules.requireOwn("tinyglobby") as typeof import("tinyglobby");
  const matches = globSync(pattern, { cwd: folder, absolute: true, onlyFiles: false, expandDirectories: false });
  return matches.map((match) => resolve(match));
}

export const fileSystem: FileSystem = {
  exists: (path) => existsSync(path),
  hasEntry: (path) => lstatSync(path, { throwIfNoEntry: false }) !== undefined,
  status: (path) => statSync(path),
  statusIfAny: (path) => statSync(path, { throwIfNoEntry: false }),
  list: (folder) => readdirSync(folder),
  listTree: (folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }),
  glob,
  realPath: (path) => realpathSync.native(path),
  readLink: (path) => readlinkSync(path),

  readText: (path) => readFileSync(path, "utf8"),
  open,
  create,
  write: (path, content) => writeFileSync(path, content as string | Uint8Array),
  append: (path, content) => appendFileSync(path, content),
  truncate: (path, size) => truncateSync(path, size),
  copy: (from, to) => copyFileSync(from, to),
  rename: (from, to) => renameSync(from, to),

  makeFolder: (path) => mkdirSync(path),
  makeFolders: (path) => void mkdirSync(path, { recursive: true }),
  makeTemporaryFolder: (prefix) => mkdtempSync(prefix),
  removeFile: (path) => rmSync(path, { force: true }),
  removeTree: (path) => rmSync(path, { recursive: true, force: true }),
};

export const paths: Paths = { sep, join, resolve, relative, dirname, basename, isAbsolute, fileURLToPath };
