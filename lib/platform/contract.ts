// All that the engine needs from the place where it runs. Engine code imports these from "#platform", and never from a
// `node:` module, so each platform needs only its own side of this contract. package.json maps "#platform" to
// node/index.ts, or in the site's bundle to browser/index.ts.
//
// `Buffer` is the one Node global that the engine uses directly, because the Avro library needs it anyway.

import type { RunningJob } from "../records/job.js";

export interface FileStatus {
  readonly size: number;
  /** When the file last changed, in milliseconds since 1970. */
  readonly mtimeMs: number;
  isDirectory(): boolean;
  isFile(): boolean;
}

export interface FileReader {
  /**
   * Fills `bytes` from a position in the file, or as much of it as one read gives. Gives the count, which is 0 at the
   * end.
   */
  read(bytes: Uint8Array, position: number): number;
  close(): void;
}

export interface FileWriter {
  write(bytes: Uint8Array): void;
  close(): void;
}

/** Every method is synchronous. A failure is an error whose `code` is the POSIX name, such as "ENOENT". */
export interface FileSystem {
  exists(path: string): boolean;
  /** Unlike `exists`, this counts a link that leads nowhere. */
  hasEntry(path: string): boolean;
  status(path: string): FileStatus;
  /** Gives undefined if nothing is at the path. */
  statusIfAny(path: string): FileStatus | undefined;
  /** The names in a folder, in no particular order. */
  list(folder: string): string[];
  /** The relative paths of everything below a folder. */
  listTree(folder: string): string[];
  /** The absolute paths of the files and folders that match a pattern. */
  glob(pattern: string, folder: string): string[];
  realPath(path: string): string;
  readLink(path: string): string;

  readText(path: string): string;
  open(path: string): FileReader;
  /** Opens a new, empty file. */
  create(path: string): FileWriter;
  write(path: string, content: string | ArrayBufferView): void;
  append(path: string, content: string | Uint8Array): void;
  truncate(path: string, size: number): void;
  copy(from: string, to: string): void;
  /** A rename either happens whole or not at all. Commits depend on that. */
  rename(from: string, to: string): void;

  /** Fails if the folder exists, or if its parent does not. */
  makeFolder(path: string): void;
  /** Makes a folder and those above it, as far as they are missing. */
  makeFolders(path: string): void;
  /** Makes a folder whose path is the prefix and six random characters, and gives that path. */
  makeTemporaryFolder(prefix: string): string;
  /** Does nothing if the file is missing. */
  removeFile(path: string): void;
  /** Removes a file, or a folder with all that is in it. Does nothing if it is missing. */
  removeTree(path: string): void;
}

export interface Paths {
  /** The character between the folders of a path. */
  readonly sep: string;
  join(...parts: string[]): string;
  resolve(...parts: string[]): string;
  relative(from: string, to: string): string;
  dirname(path: string): string;
  basename(path: string, ending?: string): string;
  isAbsolute(path: string): boolean;
  fileURLToPath(url: string): string;
}

export type Liveness = "alive" | "ended" | "unknown";

/** What a commit must know about the other processes and threads that may write to the same folders. */
export interface Writers {
  /** This process, as the names of its temporary files spell it: a process id, a dash, and six hexadecimal digits. */
  readonly owner: string;
  /** Whether the process that `owner` names is known to be gone. */
  hasEnded(owner: string): boolean;
  /** This thread, as the names of its lock files spell it. */
  thisThread(): string;
  livenessOf(owner: string, thread: string): Liveness;
  /** Blocks the thread, to wait for another writer. */
  pause(milliseconds: number): void;
}

export interface ThreadEvents {
  onMessage(message: unknown): void;
  /** The thread has ended. `error` is what ended it, unless it was stopped. */
  onExit(error?: unknown): void;
}

/** The driver's end of an executor's thread. */
export interface ExecutorThread {
  send(message: unknown): void;
  /** Says whether the thread should keep a script running. At first it does not. */
  keepAlive(isNeeded: boolean): void;
  /** Drops every later message from the thread. */
  stopListening(): void;
  stop(): Promise<void>;
  /**
   * Stops the thread, even in an endless loop. Where the platform can, it first calls the function that the thread gave
   * to `beforeStop`.
   */
  interruptAndStop(): void;
}

/** The executor's end of its own thread. */
export interface DriverLink {
  /** What the driver passed to `start`. */
  readonly startData: unknown;
  onMessage(listener: (message: unknown) => void): void;
  /** The `moved` buffers go to the driver with no copy, and are empty here afterwards. */
  send(message: unknown, moved?: readonly ArrayBuffer[]): void;
  beforeStop(listener: () => void): void;
}

export interface Threads {
  /** The number of threads that can run at once. */
  cores(): number;
  /** Starts a thread that runs cluster/executor-thread.ts. */
  start(startData: unknown, events: ThreadEvents): ExecutorThread;
  /** Only an executor's thread may call this. */
  driverLink(): DriverLink;
  /** Memory that a message shares with another thread, if the platform can. In a browser it is copied like any other. */
  sharedMemory(bytes: number): ArrayBufferLike;
  /** Lets the thread handle the messages that are waiting for it. */
  yieldToMessages(): Promise<void>;
}

export interface GarbageCollections {
  readonly count: number;
  readonly milliseconds: number;
}

export interface Clock {
  /** Milliseconds on a clock that all threads share, and that never goes back. */
  now(): number;
  /** Calls a function after a delay, unless the script has ended by then. Gives the function that cancels the call. */
  later(milliseconds: number, call: () => void): () => void;
  /** Starts to count this thread's garbage collections. Gives the function that stops counting. */
  countGarbageCollections(): () => GarbageCollections;
}

/**
 * How JavaScript values travel: in an RDD's shuffle and cache, and beside a user's function. Byte budgets count this
 * form.
 */
export interface Serialization {
  serialize(value: unknown): Uint8Array;
  deserialize(bytes: Uint8Array): unknown;
}

/** Takes compressed bytes a slice at a time. Both methods throw if the data is damaged or cut short. */
export interface Decompressor {
  write(slice: Buffer): Promise<void> | void;
  end(): Promise<void> | void;
}

export interface Compression {
  gzip(bytes: Uint8Array | string): Buffer;
  gunzip(bytes: Uint8Array): Buffer;
  deflateRaw(bytes: Uint8Array): Buffer;
  inflateRaw(bytes: Uint8Array): Buffer;
  crc32(bytes: Uint8Array): number;
  /** Decompresses a file, which may hold several streams end to end, and hands its content to `emit` in pieces. */
  decompressor(format: "gzip" | "deflate", emit: (bytes: Uint8Array) => void): Decompressor;
}

export interface Cryptography {
  randomUUID(): string;
  randomBytes(count: number): Buffer;
  /** A whole number from 0 up to, but not including, `limit`. */
  randomInt(limit: number): number;
  /** The SHA-256 digest of the parts end to end, in base 64. */
  digest(parts: Iterable<string | Uint8Array>): string;
  /** A digest in lower-case hexadecimal. It must not be asynchronous, as it runs once for each row. */
  hexDigest(algorithm: "md5" | "sha1" | `sha${224 | 256 | 384 | 512}`, bytes: Uint8Array): string;
}

export interface InspectOptions {
  readonly depth?: number;
  readonly maxArrayLength?: number;
  readonly maxStringLength?: number;
  readonly breakLength?: number;
  readonly sorted?: boolean;
}

/**
 * Questions about JavaScript values. They also hold for a value from a notebook cell, which has its own `Date` and
 * `Function`.
 */
export interface Inspection {
  /** A value as a console would print it. */
  inspect(value: unknown, options?: InspectOptions): string;
  isDeepStrictEqual(a: unknown, b: unknown): boolean;
  isDate(value: unknown): value is Date;
  isAsyncFunction(value: unknown): boolean;
  isGeneratorFunction(value: unknown): value is GeneratorFunction;
  isAscii(bytes: Uint8Array): boolean;
  isUtf8(bytes: Uint8Array): boolean;
}

/** A value that follows a piece of code through every await and timer. */
export interface AsyncScope<Value> {
  run<Result>(value: Value, work: () => Result): Result;
  getStore(): Value | undefined;
  /** Stops following code until the next `run`, since following it slows every promise a little. */
  disable(): void;
}

export interface Host {
  readonly isWindows: boolean;
  workingFolder(): string;
  homeFolder(): string;
  /** The name of the user that this process runs as. */
  userName(): string;
  temporaryFolder(): string;
  /** The folder that this library's own files are in. */
  libraryFolder(): string;
  /** An environment variable. */
  variable(name: string): string | undefined;
  /** The size that this thread's JavaScript heap may reach, and how much of that is in use. */
  heapBytes(): { readonly limit: number; readonly used: number };
  /** Calls a function as the process ends. Gives the function that cancels the call. */
  atExit(call: () => void): () => void;
  newAsyncScope<Value>(): AsyncScope<Value>;
}

export interface Modules {
  /** The WebAssembly that kernels/ compiles to. */
  kernelsBinary(): Uint8Array;
  /** Loads one of the library's own dependencies at once, for a synchronous method that seldom needs it. */
  requireOwn(name: string): unknown;
  /**
   * Loads a package for a user's function, looking from the working folder first. Gives undefined if it is not found.
   */
  requireForUser(name: string): unknown;
  /** Like `requireForUser`, by the rules of `import()`. */
  importForUser(name: string): Promise<object | undefined>;
  /** Gives undefined if Danfo.js, which is optional, is not installed. */
  loadDanfo(): unknown;
  /** Loads connect/client.ts, which needs sockets. A platform that has none throws. */
  loadConnectClient(): unknown;
}

/** One output in each of its forms, by media type. */
export type MimeBundle = Record<string, unknown>;

export type Send = (data: MimeBundle) => void;

/** How the library reaches its reader: a notebook cell, or else a terminal. */
export interface Display {
  inKernel(): boolean;
  /** The function that adds an output to the running cell. Undefined outside a notebook. */
  kernelDisplay(): Send | undefined;
  /** Like `kernelDisplay`, but each output replaces the last, as a progress bar's does. */
  kernelStatus(): Send | undefined;
  /** Replaces the last line of the terminal, if there is one. */
  showTerminalStatus(line: string): void;
  /** Calls `handler` when the stop button is pressed, until the returned function is called. */
  onInterrupt(handler: () => void): () => void;
  /** The cell whose code is running, which must be told of each job so that the stop button can end it. */
  readonly runningCell: Pick<AsyncScope<{ adopt(job: RunningJob): void }>, "getStore">;
}
