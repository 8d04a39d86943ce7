// Space on the real disk, in the site's private file system. Reading it is a plain system call, which is some forty times
// as quick as reading a Blob. Only a browser that lets several workers open one file has it, and others use Blobs.
//
// The engine makes files without waiting, and a browser cannot. So each worker keeps one real file open, a segment, and
// adds all that it writes to the end. A segment's bytes never change, so a read never gets another file's bytes. Its
// space comes back when no worker has it open any more.

/** A run of bytes in a segment. */
export interface Extent {
  readonly segment: string;
  readonly at: number;
  readonly size: number;
}

interface Handle {
  read(bytes: Uint8Array, options: { at: number }): number;
  write(bytes: Uint8Array, options: { at: number }): number;
  getSize(): number;
  flush(): void;
  close(): void;
}

interface SegmentFile {
  createSyncAccessHandle(options: { mode: string }): Promise<Handle>;
}

declare const FileSystemSyncAccessHandle: { readonly prototype: object } | undefined;

export const hasDisk =
  typeof FileSystemSyncAccessHandle !== "undefined" && "mode" in FileSystemSyncAccessHandle.prototype;

const handles = new Map<string, Handle>();

async function segmentFolder(): Promise<FileSystemDirectoryHandle> {
  const root = await navigator.storage.getDirectory();
  return root.getDirectoryHandle("shufflebook", { create: true });
}

async function openHandle(segment: string, create: boolean): Promise<Handle> {
  const folder = await segmentFolder();
  const file = (await folder.getFileHandle(segment, { create })) as unknown as SegmentFile;
  // The mode is unsafe in that it leaves writers to keep out of each other's way. Here a segment has only one.
  const handle = await file.createSyncAccessHandle({ mode: "readwrite-unsafe" });
  handles.set(segment, handle);
  return handle;
}

/** A segment that this worker writes. */
export class Segment {
  size = 0;

  private constructor(
    readonly name: string,
    private readonly handle: Handle,
  ) {}

  static async create(prefix: string): Promise<Segment> {
    const name = prefix + crypto.randomUUID();
    return new Segment(name, await openHandle(name, true));
  }

  /** Throws if the site has no room for the bytes. */
  append(bytes: Uint8Array): Extent {
    const at = this.size;
    if (this.handle.write(bytes, { at }) !== bytes.length) throw new Error("The browser's storage is full.");
    this.size += bytes.length;
    return { segment: this.name, at, size: bytes.length };
  }

  /** Makes sure that the bytes outlast a crash. */
  flush(): void {
    this.handle.flush();
  }
}

/** Lets this worker read an extent, and says whether all its bytes are there. */
export async function openExtent({ segment, at, size }: Extent): Promise<boolean> {
  const handle = handles.get(segment) ?? (await openHandle(segment, false).catch(() => undefined));
  return handle !== undefined && handle.getSize() >= at + size;
}

export const openSegments = (): string[] => [...handles.keys()];

export const isOpen = (segment: string): boolean => handles.has(segment);

export function closeSegment(segment: string): void {
  handles.get(segment)?.close();
  handles.delete(segment);
}

/** Fills `bytes` from an offset in an extent. */
export function readExtent(bytes: Uint8Array, { segment, at }: Extent, offset: number): void {
  const count = handles.get(segment)?.read(bytes, { at: at + offset });
  if (count !== bytes.length) throw new Error("The file has been removed, or the site's storage has been cleared.");
}

/** Deletes the segments with this prefix that no worker has open, in any tab. The browser refuses to delete the others. */
export async function deleteClosedSegments(prefix: string): Promise<void> {
  const folder = (await segmentFolder()) as FileSystemDirectoryHandle & { keys(): AsyncIterable<string> };
  const names: string[] = [];
  for await (const name of folder.keys()) names.push(name);
  const closedHere = names.filter((name) => name.startsWith(prefix) && !handles.has(name));
  await Promise.allSettled(closedHere.map((name) => folder.removeEntry(name)));
}
